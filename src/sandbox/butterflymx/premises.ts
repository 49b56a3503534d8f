import type { Param, Router } from '../server/router.js';
import { BUILDING_FILTERS, list, NAME_FILTERS, type Listing } from './listing.js';
import { serveReads } from './reads.js';
import type { AccessLog, State } from './state.js';
import { data, find, notFound } from './wire.js';

export function servePremises(router: Router, state: State): void {
  serveReads(router, state, '/v4/buildings', state.buildings, {
    filters: { ...NAME_FILTERS, id: [(building) => building.id, 'in'] },
    render: ({ max_keychain_days, ...building }) => building,
  });
  serveReads(router, state, '/v4/access_points', state.accessPoints, {
    filters: { ...BUILDING_FILTERS, ...NAME_FILTERS },
  });
  serveReads(router, state, '/v4/units', state.units, {
    filters: {
      ...BUILDING_FILTERS,
      label: [(unit) => unit.label, 'eq', 'start'],
      floor: [(unit) => unit.floor, 'eq'],
    },
  });
  serveAccessLogs(router, state);
}

function serveAccessLogs(router: Router, state: State): void {
  const render = ({ building_id, ...log }: AccessLog) => log;
  const listing: Listing<AccessLog> = {
    filters: {
      logged_at: [(log) => log.logged_at, 'gteq', 'lteq'],
      release_status: [(log) => log.release_status, 'eq'],
      release_method: [releaseMethodOf, 'in'],
    },
    render,
  };
  router.on('GET /v4/buildings/{building}/access_logs', (request, param) => {
    const { id } = find(state.buildings, param('building'));
    const logs = [...state.accessLogs.values()].filter((log) => log.building_id === id);
    return list(request, logs, listing, state.behaviour);
  });
  router.on('GET /v4/buildings/{building}/access_logs/{id}', (_, param) =>
    data(200, render(findInBuilding(state.accessLogs, param))),
  );
}

function releaseMethodOf({ entry_method }: AccessLog): string | null {
  if (entry_method === null || typeof entry_method === 'string') return entry_method;
  return 'keychain' in entry_method ? 'virtual_key_pin' : 'pin';
}

function findInBuilding<T extends { building_id: number }>(table: Map<number, T>, param: Param): T {
  const item = find(table, param('id'));
  return item.building_id === Number(param('building')) ? item : notFound();
}
