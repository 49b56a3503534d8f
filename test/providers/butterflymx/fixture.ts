import { join } from 'node:path';
import { ButterflyMxStandIn } from '../../../src/sandbox/butterflymx/index.js';
import { folderWith } from '../../support/binary.js';
import { openWorld } from '../../support/world.js';

export const WAIVED = { allow: ['mass-revocation'] };
export const scope = { units: ['Office 1', 'Office 2'], keychains: ['Acme *'] };

/** A week that starts on a Monday. */
export const WEEK = { from: '2090-03-06', until: '2090-03-12', timeZone: 'Europe/Berlin' };
export const keychain = (fields = {}) => ({
  unit: 'Office 1',
  doors: ['Garage'],
  ...WEEK,
  recipients: ['kim@example.org'],
  ...fields,
});

export const byHand = (standIn, fields = {}, type = 'custom_keychain') =>
  standIn.console.addKeychain(type, {
    name: 'Server move',
    tenant_id: standIn.console.tenant('xenia@example.com').id,
    starts_at: '2090-01-01T00:00:00Z',
    ends_at: '2090-12-01T00:00:00Z',
    access_point_ids: [standIn.console.door('Roof').id],
    recipients: ['linus@example.com'],
    ...fields,
  });

export async function open(options = {}) {
  const standIn = new ButterflyMxStandIn({ bare: true, ...options });
  const tokenFile = join(folderWith(), 'token');
  const world = await openWorld({
    vendor: 'butterflymx',
    standIn,
    connection: {
      url: { env: 'BUTTERFLYMX_URL' },
      tokenUrl: { env: 'BUTTERFLYMX_TOKEN_URL' },
      clientId: { env: 'BUTTERFLYMX_CLIENT_ID' },
      clientSecret: { env: 'BUTTERFLYMX_CLIENT_SECRET' },
      refreshToken: { env: 'BUTTERFLYMX_REFRESH_TOKEN' },
      refreshTokenFile: tokenFile,
    },
    env: {
      PIN: '058317',
      OTHER_PIN: '902746',
      HOOK_QUERY: 'token=canary-hook',
      HOOK_PATH: 'T1/canary-path',
      // What an import calls the paths of the two webhooks of `system`.
      MAIN_HTTPS_HOOKS_EXAMPLE_COM_SECRETPATH: 'doors',
      MAIN_HTTPS_HOOKS_EXAMPLE_COM_FOR_ADA_EXAMPLE_COM_SECRETPATH: 'ada',
    },
  });
  return { ...world, tokenFile };
}

const MOMENTS = ['06T08:30', '07T08:30', '07T17:30', '10T17:30', '14T08:30'].map(
  (time) => new Date(`2090-03-${time}:00Z`),
);

/** Asks the stand-in who can open what at each of a few moments. */
export function oracle({ state, console }) {
  const groups = [...state.accessGroups.values()];
  return MOMENTS.flatMap((at) => {
    const byKey = console.access(at).filter(({ via }) => !groups.some(({ name }) => name === via));
    const active = [...state.tenants.values()].filter(
      ({ active_at, inactive_at }) =>
        new Date(active_at) <= at && (!inactive_at || at < new Date(inactive_at)),
    );
    return [
      ...byKey.map(({ who, door }) => [who, door, at]),
      ...active.flatMap(({ id, email, unit_id }) => [
        [email, `unit ${state.units.get(unit_id).label}`, at],
        ...groups
          .filter((group) => group.tenant_ids.has(id) || group.unit_ids.has(unit_id))
          .map(({ name }) => [email, `access group ${name}`, at]),
      ]),
    ];
  });
}

function snapshot({ state }) {
  const emailOf = (id) => state.tenants.get(id)?.email;
  const lines = [
    ...[...state.tenants.values()].map((tenant) => [
      tenant.email,
      tenant.first_name,
      tenant.last_name,
      state.units.get(tenant.unit_id).label,
      tenant.inactive_at,
      tenant.active_at < '2090',
    ]),
    ...[...state.accessGroups.values()].flatMap(({ name, tenant_ids }) =>
      [...tenant_ids].map((id) => [emailOf(id), name]),
    ),
    ...[...state.accessTools.values()].map(({ tenant_id, code }) => [
      emailOf(tenant_id),
      emailOf(tenant_id) === 'xenia@example.com' || code,
    ]),
    ...[...state.keychains.values()].map((each) => [
      each.name,
      each.type,
      each.starts_at,
      each.ends_at,
      each.recurrence,
      each.access_point_ids.map((id) => state.accessPoints.get(id).name),
      each.virtual_key_ids
        .map((id) => state.virtualKeys.get(id))
        .map(({ email, sms_number }) => email ?? sms_number)
        .sort(),
    ]),
    ...[...state.integrations.values()].map(({ owner, configuration, bindings }) => [
      owner,
      configuration,
      bindings,
    ]),
  ];
  return lines.map((line) => JSON.stringify(line)).sort();
}

const released = [{ resource_type: 'door_release', actions: ['create'] }];

export const system = {
  scope: { ...scope, webhooksOf: ['ada@example.com'] },
  tenants: {
    'ada@example.com': {
      unit: 'Office 1',
      first_name: 'Ada',
      last_name: 'Lindqvist',
      accessGroups: ['Default', 'Parking'],
      pin: { env: 'PIN' },
    },
  },
  keychains: {
    'Acme cleaners': keychain({
      schedule: { days: ['tue', 'fri'], from: '18:00', until: '21:00' },
      recipients: ['+1 202 555 0143'],
    }),
    'Acme survey': keychain({ unit: undefined, tenant: 'ada@example.com' }),
  },
  webhooks: [
    { url: 'https://hooks.example.com/doors', bindings: released },
    { url: 'https://hooks.example.com/ada', tenant: 'ada@example.com', bindings: released },
  ],
};

const editing = (pick) => (fields) => (copy) => void Object.assign(pick(copy), fields);
const ada = editing((copy) => copy.tenants['ada@example.com']);
const survey = editing((copy) => copy.keychains['Acme survey']);
const cleaners = editing((copy) => copy.keychains['Acme cleaners']);
const webhook = editing((copy) => copy.webhooks[0]);

export const fixture = {
  async open(options) {
    const world = await open({ bindings: 'returned', ...options });
    byHand(world.standIn);
    for (let index = 0; index < (options?.doors ?? 0); index++) {
      world.standIn.console.addDoor(world.standIn.building, `Door ${index}`);
    }
    return world;
  },
  system,
  empty: { scope: system.scope },
  edits: {
    unit: ada({ unit: 'Office 2' }),
    names: ada({ first_name: 'Adele', last_name: 'Marsh' }),
    'no groups': ada({ accessGroups: undefined }),
    pin: ada({ pin: { env: 'OTHER_PIN' } }),
    'end of a tenancy': ada({ until: '2090-03-07T12:00:00.250Z' }),
    host: survey({ tenant: undefined, unit: 'Office 2' }),
    'every door': survey({ doors: 'all' }),
    recipients: survey({ recipients: ['lee@example.org'] }),
    validity: survey({ from: '2090-03-07 09:00', until: '2090-03-08' }),
    oneTime: survey({ oneTime: true }),
    schedule: cleaners({ schedule: { days: ['mon'], from: '7:00', until: '23:59' } }),
    url: webhook({ url: 'https://hooks.example.com/new' }),
    'method and secrets': webhook({
      method: 'get',
      secretPath: { env: 'HOOK_PATH' },
      query: { env: 'HOOK_QUERY' },
    }),
    bindings: webhook({ bindings: [{ resource_type: 'call', actions: ['status_update'] }] }),
  },
  renames: {},
  drifts: {
    'a key given by hand': ({ console }) =>
      console.issueKey(console.keychain('Acme survey'), 'eve@example.com'),
    'a second key for one holder': ({ console }) =>
      console.issueKey(console.keychain('Acme survey'), 'kim@example.org'),
    'a deleted keychain': ({ console }) => console.deleteKeychain(console.keychain('Acme survey')),
    'a group joined by hand': ({ console }) =>
      console.accessGroup('Maintenance').tenant_ids.add(console.tenant('ada@example.com').id),
    'a tenant added by hand': ({ console }) =>
      console.addTenant({
        unit_id: console.unit('Office 2').id,
        active_at: '2020-01-01T00:00:00Z',
        user_attributes: { email: 'eve@example.com', first_name: 'Eve', last_name: 'Low' },
      }),
  },
  snapshot,
  foreign: (standIn) => snapshot(standIn).filter((line) => /xenia|linus/.test(line)),
  large: {
    options: { doors: 210 },
    system: {
      scope,
      keychains: {
        'Acme far': keychain({
          doors: ['Door 209'],
          recipients: ['a@example.org', 'b@example.org'],
        }),
      },
    },
  },
  unmark({ state }) {
    for (const { configuration } of state.integrations.values()) {
      configuration.url = configuration.url.replace(/#.*/, '');
    }
  },
  oracle,
};
