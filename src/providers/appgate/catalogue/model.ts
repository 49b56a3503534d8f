import type { KindName } from './names.generated.js';

/** API versions, in rising order. */
export type Versions = readonly number[];

export interface ReferenceTarget {
  kind: KindName;
  /** The target applies only where the nearest enclosing `field` has this value. */
  when?: { field: string; value: string };
  /** The wire carries the name itself, where other references carry an id. */
  byName?: true;
  /** Names that stand for a fixed id with no object behind it. */
  pseudoIds?: Readonly<Record<string, string>>;
}

/** One field, merged over every version that has it. */
export interface Field {
  type: 'string' | 'integer' | 'number' | 'boolean' | 'object' | 'array' | 'map';
  versions: Versions;
  required?: Versions;
  deprecated?: Versions;
  readOnly?: Versions;
  /** Where the controller accepts the field but never returns it. */
  writeOnly?: Versions;
  enum?: Readonly<Record<string, Versions>>;
  defaults?: readonly { value: unknown; versions: Versions }[];
  references?: readonly ReferenceTarget[];
  /** Must reach no output. */
  secret?: true;
  /** May come from a file. Binary content travels as base64. */
  content?: 'text' | 'binary';
  /** An array whose order matters. Any other is a set. */
  ordered?: true;
  /** A nested id that lets an update keep an upload without sending it again. Never declared. */
  trackingId?: true;
  /** The members of an object. */
  fields?: Readonly<Record<string, Field>>;
  /** The elements of an array or the values of a map. */
  items?: Field;
}

export type Operation = 'list' | 'create' | 'read' | 'update' | 'delete';

export interface Route {
  method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** Relative to the API's root. A placeholder in braces stands for the object. */
  path: string;
}

export interface Kind {
  versions: Versions;
  /** The field that holds an object's name. A settings singleton has none. */
  nameField?: string;
  routes: Partial<Record<Operation, Route>>;
  /** Where the kind has variants, only the fields that all of them share. */
  shape: Field;
  /** Whole shapes, by the value of `type`. */
  variants?: Readonly<Record<string, Field>>;
  defaultVariant?: string;
}

/** Whether the field can be written in some version. */
export const isWritable = (field: Field): boolean =>
  field.readOnly?.length !== field.versions.length;

/** The members that a user writes. The name is the object's key, so it is not among them. */
export function declarableFields(object: Field, nameField?: string): [string, Field][] {
  return Object.entries(object.fields ?? {}).filter(
    ([name, field]) => name !== nameField && isWritable(field) && !field.trackingId,
  );
}

/** Whether leaving the member out is wrong whatever the controller's version. */
export function isAlwaysRequired(field: Field, object: Field): boolean {
  return !field.defaults && object.versions.every((version) => field.required?.includes(version));
}

export function defaultAt(field: Field, version: number): unknown {
  return field.defaults?.find(({ versions }) => versions.includes(version))?.value;
}
