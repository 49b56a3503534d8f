import { isFields, own } from '../../../contract/fields.js';
import { kindOf, shapeOf } from './kinds.js';
import { defaultAt, type Field, type Versions } from './model.js';
import type { KindName } from './names.generated.js';
import { filterMembers, rewrite, visit, type Path, type Values } from './walk.js';

/** Something declared that a version lacks. An empty path means the kind itself. */
export interface Unsupported {
  path: Path;
  /** Set where the version has the field, but not this value of it. */
  value?: string;
  /** The versions that have it. */
  versions: Versions;
}

/** Reports only the outermost place: a missing block, and not each field inside it. */
export function unsupportedAt(kind: KindName, object: Values, version: number): Unsupported[] {
  const { versions } = kindOf(kind);
  if (!versions.includes(version)) return [{ path: [], versions }];
  const variant = shapeOf(kind, object);
  if (!variant.versions.includes(version)) {
    return [{ path: ['type'], value: String(object.type), versions: variant.versions }];
  }

  let found: Unsupported[] = [];
  visit(kind, object, (value, { field, path }) => {
    const valueVersions = own(field.enum, value);
    if (!field.versions.includes(version)) {
      found = found.filter((inner) => !startsWith(inner.path, path));
      found.push({ path, versions: field.versions });
    } else if (valueVersions && !valueVersions.includes(version)) {
      found.push({ path, value: String(value), versions: valueVersions });
    }
  });
  return found;
}

const startsWith = (path: Path, start: Path) => start.every((key, index) => path[index] === key);

/** The fields that the version requires and has no default for. The name is not asked for. */
export function missingAt(kind: KindName, object: Values, version: number): Path[] {
  const { nameField } = kindOf(kind);
  const missing: Path[] = [];
  visit(kind, object, (value, { field, path }) => {
    for (const [name, member] of absentRequired(value, field, version)) {
      const isName = path.length === 0 && name === nameField;
      if (!isName && defaultAt(member, version) === undefined) missing.push([...path, name]);
    }
  });
  return missing;
}

/** Fills in the fields that a request must carry even though they have a default. */
export function withRequiredDefaults(kind: KindName, object: Values, version: number): Values {
  return rewrite(kind, object, (value, { field }) => {
    if (!field.fields || !isFields(value)) return value;
    const filled = { ...value };
    for (const [name, member] of absentRequired(value, field, version)) {
      const fallback = defaultAt(member, version);
      if (fallback !== undefined) filled[name] = structuredClone(fallback);
    }
    return filled;
  });
}

function absentRequired(value: unknown, field: Field, version: number): [string, Field][] {
  if (!isFields(value)) return [];
  return Object.entries(field.fields ?? {}).filter(
    ([name, member]) =>
      value[name] == null && member.required?.includes(version) && isWritableAt(member, version),
  );
}

const isWritableAt = (field: Field, version: number) =>
  field.versions.includes(version) && !field.readOnly?.includes(version);

/** Keeps the fields that the version lets a client write, and those that no version describes. */
export function prune(kind: KindName, object: Values, version: number): Values {
  return rewrite(kind, object, (value, { field }) => {
    if (!field.fields || !isFields(value)) return value;
    return filterMembers(value, (name) => {
      const member = own(field.fields, name);
      return !member || isWritableAt(member, version);
    });
  });
}
