import * as z from 'zod';
import type { Router } from '../server/router.js';
import { NO_CONTENT } from '../server/stand-in.js';
import { BUILDING_FILTERS } from './listing.js';
import { checkedPin, randomPin } from './pins.js';
import { serveReads } from './reads.js';
import { timestamp, type AccessTool, type State } from './state.js';
import { data, find, invalid, maybeWrapped } from './wire.js';
import { notFound, parse, wrapped } from './wire.js';

const ITEM_TYPES = { pin: 'Pin', rfid_tag: 'RfidTag', vehicle: 'Vehicle' };

const pinChange = z.object({ code: z.string().nullable() });
const newPin = z.object({ tenant_id: z.int(), code: z.string().nullish() });

export function serveAccessTools(router: Router, state: State): void {
  serveReads(router, state, '/v4/access_tools', state.accessTools, {
    filters: {
      ...BUILDING_FILTERS,
      tenant_id: [(tool) => tool.tenant_id, 'eq', 'in'],
      item_type: [(tool) => ITEM_TYPES[tool.type], 'eq'],
    },
    render,
  });
  router.on('POST /v4/access_tools/pins', (request) => {
    const { tenant_id, code } = parse(newPin, wrapped(request, 'pin'));
    return data(201, render(addPin(state, tenant_id, code)));
  });
  router.on('PUT /v4/access_tools/pins/{id}', (request, param) => {
    const tool = find(state.accessTools, param('id'));
    if (tool.type !== 'pin') notFound();
    tool.code = tenantPin(parse(pinChange, maybeWrapped(request, 'pin')).code);
    tool.updated_at = timestamp();
    return data(200, render(tool));
  });
  router.on('DELETE /v4/access_tools/{id}', (_, param) => {
    const tool = find(state.accessTools, param('id'));
    if (tool.protected) invalid(['base', 'is_protected']);
    state.accessTools.delete(tool.id);
    return NO_CONTENT;
  });
}

export function pinOf(state: State, tenantId: number): AccessTool | undefined {
  const id = state.pinIds.get(tenantId);
  return id === undefined ? undefined : state.accessTools.get(id);
}

export function addPin(state: State, tenantId: number, code?: string | null): AccessTool {
  if (pinOf(state, tenantId)) invalid(['tenant_id', 'taken']);
  const pin = addTool(state, tenantId, 'pin', tenantPin(code));
  state.pinIds.set(tenantId, pin.id);
  return pin;
}

function addTool(state: State, tenant_id: number, type: AccessTool['type'], code: string) {
  const { building_id } = state.tenants.get(tenant_id) ?? invalid(['tenant', 'blank']);
  return state.insert<AccessTool>(state.accessTools, { type, code, building_id, tenant_id });
}

function tenantPin(code: string | null | undefined): string {
  return code == null ? randomPin() : checkedPin(code, 'code', [4, 6]);
}

function render({ protected: hidden, ...tool }: AccessTool) {
  return tool;
}
