import type { Place } from '../contract/errors.js';
import { isFields, isList, type Fields, type Path } from '../contract/fields.js';

/** Where a value was written. Both answers are worked out only when asked for. */
export interface Origin {
  place(): Place;
  /** The absolute folder that a `{ file }` written here is relative to. */
  folder(): string;
}

type Key = Path[number];

/** The origin of each entry of each map and list, so that no syntax tree has to be kept. */
export class Origins {
  readonly #entries = new Map<object, Map<Key, Origin>>();

  of(collection: object): Map<Key, Origin> {
    let entries = this.#entries.get(collection);
    if (!entries) this.#entries.set(collection, (entries = new Map<Key, Origin>()));
    return entries;
  }

  get(collection: object, key: Key): Origin | undefined {
    return this.#entries.get(collection)?.get(key);
  }

  /** The origin of the value at `path`, or of its nearest ancestor that has one. */
  find(document: Fields, path: Path): Origin | undefined {
    let nearest: Origin | undefined;
    let value: unknown = document;
    for (const key of path) {
      if (isList(value)) {
        nearest = this.get(value, Number(key)) ?? nearest;
        value = value[Number(key)];
      } else if (isFields(value)) {
        nearest = this.get(value, String(key)) ?? nearest;
        value = getField(value, String(key));
      }
    }
    return nearest;
  }
}

/** Unlike `fields[key]`, finds nothing under a name such as `constructor`. */
export function getField(fields: Fields, key: string): unknown {
  return Object.hasOwn(fields, key) ? fields[key] : undefined;
}

/** Unlike an assignment, takes `__proto__` as a name like any other. */
export function setField(fields: Fields, key: string, value: unknown): void {
  if (key !== '__proto__') fields[key] = value;
  else Object.defineProperty(fields, key, { value, ...ORDINARY });
}

const ORDINARY = { enumerable: true, writable: true, configurable: true };
