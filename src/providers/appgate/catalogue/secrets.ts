import type { KindName } from './names.generated.js';
import { fieldPaths, rewrite, type Place, type Values } from './walk.js';

/** The paths to hide. Key stores are among them, though they are declared as content. */
export function secretPaths(kind: KindName): string[][] {
  return fieldPaths(kind)
    .filter(({ field }) => field.secret)
    .map(({ path }) => path);
}

/** Replaces each secret; `undefined` removes it. */
export function mapSecrets(
  kind: KindName,
  object: Values,
  map: (secret: unknown, place: Place) => unknown,
): Values {
  return rewrite(kind, object, (value, place) => (place.field.secret ? map(value, place) : value));
}

/** Leaves what the controller can return, which is all that can be compared. */
export function withoutWriteOnly(kind: KindName, object: Values, version: number): Values {
  return rewrite(kind, object, (value, { field }) =>
    field.writeOnly?.includes(version) ? undefined : value,
  );
}
