import { v5 as uuid } from 'uuid';

/** The same every time, so that a repeated create cannot make a second object. */
export function derivedId(seed: string, taken: ReadonlySet<unknown>): string {
  let id = uuid(`grantline:${seed}`, uuid.URL);
  // A renamed object keeps the id of its first name, which a new object may now have.
  while (taken.has(id)) id = uuid(seed, id);
  return id;
}
