import * as z from 'zod';
import type { Router } from '../server/router.js';
import { NO_CONTENT } from '../server/stand-in.js';
import { deleteKeychain } from './keychains.js';
import { BUILDING_FILTERS } from './listing.js';
import { serveReads } from './reads.js';
import { timestamp, type State, type Tenant } from './state.js';
import { data, find, instant, invalid, parse, wrapped } from './wire.js';

const flag = z.boolean().optional();

const person = z.object({
  email: z.email().toLowerCase(),
  first_name: z.string().min(1),
  last_name: z.string().min(1),
});

const newTenant = z.object({
  unit_id: z.int(),
  active_at: instant,
  inactive_at: instant.nullable().optional(),
  user_attributes: person,
  qr_key_enabled: flag,
  delivery_pass_enabled: flag,
  swipe_to_open_enabled: flag,
  virtual_fob_entry_enabled: flag,
});

const tenantChange = newTenant.extend({ user_attributes: person.partial() }).partial();

export type NewTenant = z.input<typeof newTenant>;

export function serveTenants(router: Router, state: State): void {
  const render = (tenant: Tenant) => renderTenant(state, tenant);

  serveReads(router, state, '/v4/tenants', state.tenants, {
    filters: {
      ...BUILDING_FILTERS,
      unit_id: [(tenant) => tenant.unit_id, 'eq', 'in'],
      first_name: [(tenant) => tenant.first_name, 'eq', 'start'],
      last_name: [(tenant) => tenant.last_name, 'eq', 'start'],
      full_name: [fullNameOf, 'eq', 'start'],
    },
    render,
  });
  router.on('POST /v4/tenants', (request) => {
    const tenant = addTenant(state, wrapped(request, 'tenant'));
    state.messages.push({ to: tenant.email, about: 'invitation' });
    if (state.behaviour.joinsDefaultGroup) joinDefaultGroup(state, tenant);
    return data(201, render(tenant));
  });
  router.on('PUT /v4/tenants/{id}', (request, param) => {
    const tenant = find(state.tenants, param('id'));
    const { user_attributes, ...fields } = parse(tenantChange, wrapped(request, 'tenant'));
    const changed = { ...tenant, ...fields, ...user_attributes, updated_at: timestamp() };
    if (state.units.get(changed.unit_id)?.building_id !== tenant.building_id) {
      invalid(['unit', 'blank']);
    }
    checkPeriod(changed.active_at, changed.inactive_at);
    return data(200, render(Object.assign(tenant, changed)));
  });
  router.on('DELETE /v4/tenants/{id}', (_, param) => {
    deleteTenant(state, find(state.tenants, param('id')));
    return NO_CONTENT;
  });
}

/** Nothing stops the same person from being added twice. */
export function addTenant(state: State, written: Record<string, unknown>): Tenant {
  if (!written.user_attributes) invalid(['user', 'blank']);
  const { user_attributes, inactive_at = null, ...fields } = parse(newTenant, written);
  const unit = state.units.get(fields.unit_id) ?? invalid(['unit', 'blank']);
  checkPeriod(fields.active_at, inactive_at);
  return state.insert<Tenant>(state.tenants, {
    ...fields,
    ...user_attributes,
    inactive_at,
    building_id: unit.building_id,
    registration_status: 'invited',
  });
}

export function deleteTenant(state: State, tenant: Tenant): void {
  state.tenants.delete(tenant.id);
  for (const group of state.accessGroups.values()) group.tenant_ids.delete(tenant.id);
  if (state.behaviour.afterTenantDelete === 'keep') return;
  for (const keychain of state.keychains.values()) {
    if (keychain.tenant_id === tenant.id) deleteKeychain(state, keychain);
  }
  for (const tool of state.accessTools.values()) {
    if (tool.tenant_id === tenant.id) state.accessTools.delete(tool.id);
  }
}

function joinDefaultGroup(state: State, tenant: Tenant): void {
  for (const group of state.accessGroups.values()) {
    if (group.name === 'Default' && group.building_id === tenant.building_id) {
      group.tenant_ids.add(tenant.id);
    }
  }
}

function checkPeriod(activeAt: string, inactiveAt: string | null): void {
  if (inactiveAt && inactiveAt <= activeAt) invalid(['inactive_at', 'must_be_after_active_at']);
}

function fullNameOf({ first_name, last_name }: Tenant): string | null {
  return first_name && last_name ? `${first_name} ${last_name}` : null;
}

/** `active_at` and the flags are never returned, and `inactive_at` changes its name. */
function renderTenant(state: State, tenant: Tenant) {
  const building = find(state.buildings, tenant.building_id);
  const unit = find(state.units, tenant.unit_id);
  const invitation = {
    confirmation_url: `https://accounts.example.com/confirm/sandbox-invitation-${tenant.id}`,
    invited_at: tenant.created_at,
  };
  return {
    id: tenant.id,
    first_name: tenant.first_name,
    last_name: tenant.last_name,
    full_name: fullNameOf(tenant),
    email: tenant.email,
    building_id: building.id,
    building_name: building.name,
    building_timezone: building.time_zone,
    inactive_after: tenant.inactive_at,
    contact_preference: null,
    notification_preference: null,
    registration_status: tenant.registration_status,
    invitation: tenant.registration_status === 'invited' ? invitation : null,
    unit: { id: unit.id, label: unit.label, floor: unit.floor },
    created_at: tenant.created_at,
    updated_at: tenant.updated_at,
  };
}
