import * as z from 'zod';
import type { Handler, Router } from '../server/router.js';
import { json } from '../server/stand-in.js';
import { BUILDING_FILTERS, NAME_FILTERS } from './listing.js';
import { serveReads } from './reads.js';
import type { AccessGroup, State } from './state.js';
import { find, parse, refuse, wrapped } from './wire.js';

const MEMBERS = {
  tenants: { field: 'tenant_ids', noun: 'Tenants' },
  units: { field: 'unit_ids', noun: 'Units' },
} as const;

export function serveAccessGroups(router: Router, state: State): void {
  serveReads(router, state, '/v4/access_groups', state.accessGroups, {
    filters: { ...BUILDING_FILTERS, ...NAME_FILTERS },
    render: (group) => renderGroup(state, group),
  });
  for (const kind of ['tenants', 'units'] as const) {
    const path = `/v4/access_groups/{id}/${kind}`;
    router.on(`POST ${path}`, changeMembers(state, kind, 'added'));
    router.on(`DELETE ${path}/bulk_destroy`, changeMembers(state, kind, 'removed'));
  }
}

function changeMembers(
  state: State,
  kind: keyof typeof MEMBERS,
  change: 'added' | 'removed',
): Handler {
  const { field, noun } = MEMBERS[kind];
  const { unknownMembers, redundantMembers } = state.behaviour;

  return (request, param) => {
    const group = find(state.accessGroups, param('id'));
    const members = group[field];
    const ids = parse(z.array(z.int()).default([]), wrapped(request, 'access_group')[field]);
    const known = ids.filter((id) => state[kind].get(id)?.building_id === group.building_id);
    const effective = known.filter((id) => members.has(id) === (change === 'removed'));
    if (
      known.length === 0 ||
      (unknownMembers === 'refuse' && known.length < ids.length) ||
      (redundantMembers === 'refuse' && effective.length === 0)
    ) {
      refuse(422, field, 'not_found', `No valid ${kind} found`);
    }
    for (const id of effective) {
      if (change === 'added') members.add(id);
      else members.delete(id);
    }
    return json(200, { message: `${noun} ${change} successfully` });
  };
}

function renderGroup(state: State, group: AccessGroup) {
  const { tenant_ids, unit_ids, access_point_ids, ...rest } = group;
  const tenants = new Set(tenant_ids);
  if (state.behaviour.unitMembers === 'listed') {
    for (const tenant of state.tenants.values()) {
      if (unit_ids.has(tenant.unit_id)) tenants.add(tenant.id);
    }
  }
  return { ...rest, tenants_ids: [...tenants], units_ids: [...unit_ids] };
}
