import type { Router } from '../server/router.js';
import { list, type Listing } from './listing.js';
import type { State } from './state.js';
import { data, find } from './wire.js';

/** Serves the list of one kind, and each of its members by id. */
export function serveReads<T>(
  router: Router,
  state: State,
  path: string,
  table: ReadonlyMap<number, T>,
  listing: Listing<NoInfer<T>>,
): void {
  router.on(`GET ${path}`, (request) => list(request, table.values(), listing, state.behaviour));
  router.on(`GET ${path}/{id}`, (_, param) => {
    const item = find(table, param('id'));
    return data(200, listing.render?.(item) ?? item);
  });
}
