import { isDeepStrictEqual } from 'node:util';
import type { Field, Kind, Versions } from '../../providers/appgate/catalogue/model.js';

/** Adds a later version's view of a kind to the earlier ones. */
export function mergeKinds(earlier: Kind, later: Kind): Kind {
  if (!isDeepStrictEqual(earlier.routes, later.routes)) {
    throw new Error(`The routes of ${later.routes.update?.path} change in v${later.versions[0]}`);
  }
  const versions = [...earlier.versions, ...later.versions];
  const variants = mergeRecords(earlier.variants, later.variants, mergeFields);
  const shape = variants
    ? sharedShape(Object.values(variants), versions)
    : mergeFields(earlier.shape, later.shape);
  return { ...later, versions, shape, variants };
}

/** What can be said of an object whose `type` is newer than the catalogue. */
function sharedShape(variants: Field[], versions: Versions): Field {
  const isShared = (name: string) => variants.every((variant) => variant.fields?.[name]);
  const fields = Object.entries(variants.reduce(mergeFields).fields ?? {});
  return {
    type: 'object',
    versions,
    fields: Object.fromEntries(fields.filter(([name]) => isShared(name))),
  };
}

function mergeFields(earlier: Field, later: Field): Field {
  if (earlier.type !== later.type || Boolean(earlier.enum) !== Boolean(later.enum)) {
    const [before, after] = [earlier, later].map((field) => JSON.stringify(field));
    throw new Error(`A field changes its type, from ${before} to ${after}`);
  }
  // Marks without versions, such as references, thereby reach the versions that omit them.
  return {
    ...earlier,
    ...later,
    versions: union(earlier.versions, later.versions),
    required: mergeOptional(earlier.required, later.required, union),
    deprecated: mergeOptional(earlier.deprecated, later.deprecated, union),
    readOnly: mergeOptional(earlier.readOnly, later.readOnly, union),
    writeOnly: mergeOptional(earlier.writeOnly, later.writeOnly, union),
    enum: mergeRecords(earlier.enum, later.enum, union),
    defaults: mergeOptional(earlier.defaults, later.defaults, mergeDefaults),
    fields: mergeRecords(earlier.fields, later.fields, mergeFields),
    items: mergeOptional(earlier.items, later.items, mergeFields),
  };
}

type Defaults = NonNullable<Field['defaults']>;

function mergeDefaults(earlier: Defaults, later: Defaults): Defaults {
  const merged = earlier.map((entry) => ({ ...entry }));
  for (const entry of later) {
    const same = merged.find(({ value }) => isDeepStrictEqual(value, entry.value));
    if (same) same.versions = union(same.versions, entry.versions);
    else merged.push({ ...entry });
  }
  return merged;
}

function union(first: Versions, second: Versions): Versions {
  return [...new Set([...first, ...second])].sort((a, b) => a - b);
}

function mergeOptional<T>(earlier: T | undefined, later: T | undefined, merge: (a: T, b: T) => T) {
  return earlier && later ? merge(earlier, later) : (earlier ?? later);
}

function mergeRecords<T>(
  earlier: Record<string, T> | undefined,
  later: Record<string, T> | undefined,
  merge: (a: T, b: T) => T,
) {
  return mergeOptional(earlier, later, (first, second) => {
    const merged = { ...first };
    for (const [key, value] of Object.entries(second)) {
      const known = first[key];
      merged[key] = known ? merge(known, value) : value;
    }
    return merged;
  });
}
