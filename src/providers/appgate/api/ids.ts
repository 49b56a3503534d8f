import { parse, v5 as uuid } from 'uuid';

const NAMESPACE = parse(uuid.URL);

/** The same every time, so that a repeated create cannot make a second object. */
export function derivedId(seed: string, taken: ReadonlySet<unknown>): string {
  let id = uuid(Buffer.from(`grantline:${seed}`), NAMESPACE);
  // A renamed object keeps the id of its first name, which a new object may now have.
  while (taken.has(id)) id = uuid(seed, id);
  return id;
}
