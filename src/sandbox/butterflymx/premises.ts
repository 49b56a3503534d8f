import * as z from 'zod';
import type { Handler, Router } from '../server/router.js';
import { NO_CONTENT } from '../server/stand-in.js';
import { BUILDING_FILTERS, list, NAME_FILTERS, type Listing } from './listing.js';
import { serveReads } from './reads.js';
import { timestamp, type AccessLog, type State, type Unit } from './state.js';
import { data, find, invalid, notFound, parse, wrapped } from './wire.js';

type Param = Parameters<Handler>[1];

const unitBody = z.object({ label: z.string().min(1), floor: z.string().nullable().default(null) });

export function servePremises(router: Router, state: State): void {
  serveReads(router, state, '/v4/buildings', state.buildings, {
    filters: { ...NAME_FILTERS, id: [(building) => building.id, 'in'] },
    render: ({ max_keychain_days, ...building }) => building,
  });
  serveReads(router, state, '/v4/access_points', state.accessPoints, {
    filters: { ...BUILDING_FILTERS, ...NAME_FILTERS },
  });
  // Schedules are the caller's own, and the caller is an administrator with none.
  router.on('GET /v4/access_points/{id}/schedules', (request, param) => {
    find(state.accessPoints, param('id'));
    return list(request, [], { filters: {} }, state.behaviour);
  });
  serveUnits(router, state);
  serveAccessLogs(router, state);
}

function serveUnits(router: Router, state: State): void {
  serveReads(router, state, '/v4/units', state.units, {
    filters: {
      ...BUILDING_FILTERS,
      label: [(unit) => unit.label, 'eq', 'start'],
      floor: [(unit) => unit.floor, 'eq'],
    },
  });
  router.on('POST /v4/buildings/{building}/units', (request, param) => {
    const building_id = find(state.buildings, param('building')).id;
    const fields = parse(unitBody, wrapped(request, 'unit'));
    return data(201, state.insert<Unit>(state.units, { ...fields, building_id }));
  });
  router.on('PUT /v4/buildings/{building}/units/{id}', (request, param) => {
    const unit = findInBuilding(state.units, param);
    const fields = parse(unitBody, { ...unit, ...wrapped(request, 'unit') });
    return data(200, Object.assign(unit, fields, { updated_at: timestamp() }));
  });
  router.on('DELETE /v4/buildings/{building}/units/{id}', (_, param) => {
    const { id } = findInBuilding(state.units, param);
    const occupied = [...state.tenants.values()].some((tenant) => tenant.unit_id === id);
    if (occupied) invalid(['base', 'failed_to_destroy']);
    for (const group of state.accessGroups.values()) group.unit_ids.delete(id);
    state.units.delete(id);
    return NO_CONTENT;
  });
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
