import { defaultAt, type Field } from './model.js';
import type { KindName } from './names.generated.js';
import { fieldPaths, isValues, rewrite, rewriteAt, type Values } from './walk.js';

const isSet = (field: Field) => field.type === 'array' && !field.ordered;

export function setPaths(kind: KindName): string[][] {
  return fieldPaths(kind)
    .filter(({ field }) => isSet(field))
    .map(({ path }) => path);
}

/** Puts every set in one fixed order. Ordered lists stay as they are. */
export function sortSets(kind: KindName, object: Values, version: number): Values {
  return rewrite(kind, object, (value, { field }) => {
    const { items } = field;
    if (!isSet(field) || !items || !Array.isArray(value)) return value;
    return value
      .map((element: unknown) => ({ element, key: sortKey(element, items, version) }))
      .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
      .map(({ element }) => element);
  });
}

/** Leaves out what only one side would have, so declared and live elements sort alike. */
function sortKey(element: unknown, items: Field, version: number): string {
  const place = { field: items, path: [], ancestors: [] };
  const key = rewriteAt(element, place, (value, { field }) => {
    if (field.secret || field.writeOnly || field.readOnly || field.trackingId) return undefined;
    if (value === defaultAt(field, version)) return undefined;
    if (Array.isArray(value) && value.length === 0) return undefined;
    if (!isValues(value)) return value;
    const known = Object.keys(field.fields ?? value).filter((name) => value[name] != null);
    return known.length > 0 ? known.sort().map((name) => [name, value[name]]) : undefined;
  });
  return JSON.stringify(key ?? null);
}
