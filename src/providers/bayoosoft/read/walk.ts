import { isManaged } from '../api/catalogue.js';
import type { Row } from '../api/replies.js';
import type { Reading } from './reading.js';

/**
 * The API has no list of all permissions, so each managed location is asked. A scope never hides a
 * profile: its members get in on locations inside the scope, and through it on others.
 */
export async function walk({ api, catalogue, rules }: Reading): Promise<Row[]> {
  const locations = catalogue.listed
    .filter(isManaged)
    .filter(({ module, location }) => module === 'Profile' || rules.inScope(location));
  const beyondScope = async (profile: string) =>
    (await api.rowsOfProfile(profile)).filter(({ location }) => !rules.inScope(location));
  const profiles = rules.isScoped ? catalogue.all('profiles') : [];

  const lists = await Promise.all([
    ...locations.map((location) => api.rowsOn(location)),
    ...profiles.map(({ location }) => beyondScope(location)),
  ]);
  return lists.flat();
}
