import { isFields, own } from '../../../contract/fields.js';
import { kindOf, shapeOf, shapesOf } from './kinds.js';
import { isWritable, type Field } from './model.js';
import type { KindName } from './names.generated.js';

export type Values = Record<string, unknown>;
export type Path = readonly (string | number)[];

export interface Place {
  field: Field;
  path: Path;
  /** The enclosing objects as they were given, nearest first. */
  ancestors: readonly Values[];
}

/** Returns what takes the value's place; `undefined` removes it. */
export type Rewriter = (value: unknown, place: Place) => unknown;

/**
 * Copies an object, passing each value that the catalogue knows through `rewriter`, children
 * before their parent and the object itself last. Unknown fields and nulls stay as they are.
 */
export function rewrite(kind: KindName, object: Values, rewriter: Rewriter): Values {
  const root = { field: shapeOf(kind, object), path: [], ancestors: [] };
  const rewritten = rewriteAt(object, root, rewriter);
  return isFields(rewritten) ? rewritten : {};
}

export function visit(
  kind: KindName,
  object: Values,
  visitor: (value: unknown, place: Place) => void,
): void {
  rewrite(kind, object, (value, place) => {
    visitor(value, place);
    return value;
  });
}

function rewriteAt(value: unknown, place: Place, rewriter: Rewriter): unknown {
  if (value == null) return value;
  return rewriter(rewriteChildren(value, place, rewriter), place);
}

function rewriteChildren(value: unknown, place: Place, rewriter: Rewriter): unknown {
  const { type, fields, items } = place.field;
  const ancestors = isFields(value) ? [value, ...place.ancestors] : place.ancestors;
  const rewriteChild = (child: unknown, key: string | number) => {
    const field = items ?? own(fields, key);
    if (!field) return child;
    return rewriteAt(child, { field, path: [...place.path, key], ancestors }, rewriter);
  };

  if (type === 'array' && Array.isArray(value)) {
    return value.map(rewriteChild).filter((child) => child !== undefined);
  }
  if ((type === 'object' || type === 'map') && isFields(value)) {
    const entries = Object.entries(value).map(([key, child]) => [key, rewriteChild(child, key)]);
    return Object.fromEntries(entries.filter(([, child]) => child !== undefined));
  }
  return value;
}

export function filterMembers(object: Values, keep: (name: string, value: unknown) => boolean) {
  return Object.fromEntries(Object.entries(object).filter(([name, value]) => keep(name, value)));
}

export interface FieldPath {
  /** Has `*` for each list element or map value. */
  path: string[];
  field: Field;
}

/** Every writable field of a kind at any depth but its name; once, if variants share it. */
export function fieldPaths(kind: KindName): FieldPath[] {
  const found = new Map<string, FieldPath>();
  function collect(parent: Field, parentPath: string[]): void {
    const children = parent.items ? { '*': parent.items } : parent.fields;
    for (const [name, field] of Object.entries(children ?? {})) {
      const path = [...parentPath, name];
      if (!isWritable(field) || path[0] === kindOf(kind).nameField) continue;
      found.set(path.join('/'), { path, field });
      collect(field, path);
    }
  }
  for (const shape of shapesOf(kind)) collect(shape, []);
  return [...found.values()];
}
