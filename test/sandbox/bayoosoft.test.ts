import { expect, onTestFinished, test } from 'vitest';
import { BayoosoftStandIn } from '../../src/sandbox/bayoosoft/index.js';
import { serve } from '../../src/sandbox/server/serve.js';

const SHARE = '\\\\files\\acme';
const FINANCE = `${SHARE}\\Finance`;
const LEDGER = 'Applications/Ledger';
const ADA = 'ACME\\ada';
const onFinance = { module: 'FolderManagement', location: FINANCE, user_id: ADA };
const onLedger = { module: 'ThirdParty', location: LEDGER, user_id: ADA };

async function start(options = {}) {
  const { standIn, environment, url, close } = await serve(new BayoosoftStandIn(options));
  onTestFinished(close);
  const login = btoa(`${environment.BAYOOSOFT_USERNAME}:${environment.BAYOOSOFT_PASSWORD}`);

  async function call(method, path, body?, headers = {}) {
    const reply = await fetch(`${url}/api/v1${path}`, {
      method,
      headers: { authorization: `Basic ${login}`, 'content-type': 'application/json', ...headers },
      body: body && JSON.stringify(body),
    });
    const isJson = reply.headers.get('content-type') === 'application/json';
    return { status: reply.status, body: isJson ? await reply.json() : await reply.text() };
  }
  return {
    call,
    admin: standIn.console,
    state: standIn.state,
    status: async (...request) => (await call(...request)).status,
    get: async (path, query = {}) =>
      (await call('GET', `${path}?${new URLSearchParams(query)}`)).body,
    at: (name) => `/locations/${standIn.console.location(name).id}`,
  };
}

test('needs the password', async () => {
  const { status } = await start({ password: 'a:b' });
  const wrong = { authorization: `Basic ${btoa('ACME\\pipeline:a')}` };
  expect(await status('GET', '/agent-groups', undefined, wrong)).toBe(401);
  expect(await status('GET', '/agent-groups')).toBe(200);
});

test('has no list of all permissions, and its defaults hide some', async () => {
  const { status, get } = await start();
  expect(await status('GET', '/permissions')).toBe(409);
  expect(await status('GET', '/permissions?user_id=x&subject_type=User,Profile')).toBe(400);
  expect(await get('/permissions', { location: FINANCE })).toHaveLength(1);
  expect(
    await get('/permissions', { location: FINANCE, subject_type: 'User,Profile' }),
  ).toHaveLength(2);
  expect(await get('/permissions', { user_id: 'acme\\PRIYA' })).toEqual([]);
  expect(await get('/permissions', { user_id: 'acme\\PRIYA', module: 'ThirdParty' })).toHaveLength(
    2,
  );
});

test('answers 409 to a new permission for five different causes', async () => {
  const { call, state } = await start();
  state.directory.addUser('PARTNER\\eve');
  const messages = new Set();
  for (const flaw of [
    { user_id: 'ACME\\nobody' },
    { location: `${SHARE}\\Archive` },
    { permission: 'design' },
    { user_id: 'ACME\\will' },
    { user_id: 'PARTNER\\eve' },
  ]) {
    const reply = await call('POST', '/permissions', {
      ...onFinance,
      permission: 'write',
      ...flaw,
    });
    expect(reply.status).toBe(409);
    messages.add(reply.body.message);
  }
  expect(messages.size).toBe(5);
});

test.each([
  { module: undefined },
  { valid_through: '2030-02-30' },
  { valid_through: '2020-01-01' },
])('refuses a permission with %o', async (flaw) => {
  const { status, admin } = await start({ bare: true });
  expect(await status('POST', '/permissions', { ...onFinance, permission: 'read', ...flaw })).toBe(
    400,
  );
  expect(admin.permissions()).toEqual([]);
});

test('an update erases what it omits and outdates the id', async () => {
  const { call, status } = await start();
  const terms = { permission: 'read', valid_through: '2030-01-01', comment: 'Audit' };
  const { body } = await call('POST', '/permissions', { ...onFinance, ...terms });
  expect(body).toMatchObject(terms);
  const updated = await call('PUT', `/permissions/${body.id}`, { permission: 'write' });
  expect(updated.body).toMatchObject({ permission: 'write', valid_through: null, comment: null });
  expect(await status('DELETE', `/permissions/${body.id}`)).toBe(404);
  expect(await status('DELETE', `/permissions/${updated.body.id}`)).toBe(204);
});

test('supplementary levels share an id and their dates', async () => {
  const { call, status, get, admin } = await start({ bare: true });
  admin.grant(LEDGER, ADA, 'view', { validThrough: '2030-01-01' });
  admin.grant(LEDGER, ADA, 'book', { validThrough: '2030-01-01' });
  const { body } = await call('POST', '/permissions', { ...onLedger, permission: 'approve' });
  const path = `/permissions/${body.id}`;
  expect((await get(path)).map((row) => row.valid_through)).toEqual([null, null, null]);
  expect(await status('PUT', path, { permission: 'view' })).toBe(409);
  await call('DELETE', `${path}?permission=book`);
  const { body: rows } = await call('PUT', path, { permission: '*' });
  expect(rows.map((row) => row.permission)).toEqual(['view', 'approve']);
  await call('DELETE', `/permissions/${rows[0].id}`);
  expect(admin.permissions()).toEqual([]);
});

test('effective permissions follow profiles and dates', async () => {
  const { get, status, at, admin, state } = await start();
  admin.revoke(FINANCE, 'ACME\\will');
  admin.grant('Accountants', 'ACME\\omar', 'profilemembership', { validFrom: '2030-01-01' });
  admin.grant(FINANCE, 'ACME\\nora', 'read');
  const path = `${at(FINANCE)}/effective-permissions`;
  expect(await get(path)).toMatchObject([
    { user_id: 'ACME\\nora', permission: 'write', origin: 'Accountants' },
  ]);
  state.options.effectiveRoutes = 'all';
  expect(await get(path)).toHaveLength(2);
  expect(await status('GET', `${at(SHARE)}/effective-permissions`)).toBe(409);
  expect(await status('GET', `${at('Files')}/permission-set`)).toBe(400);
  expect(admin.access().filter(({ location }) => location.endsWith('Public'))).toHaveLength(30);
});

test('a location update replaces everything, and a delete needs the type', async () => {
  const { call, get, status, at } = await start();
  const { description, ...rest } = await get(at(SHARE));
  expect(description).toBe('The company share');
  expect((await call('PUT', at(SHARE), rest)).body).toEqual({ ...rest, description: null });
  expect(await status('POST', '/locations', { ...rest, location: '\\\\files\\lab' })).toBe(201);

  const oldPath = at('Files');
  await call('PUT', oldPath, { type: 'ResourceGroup', location: 'Storage' });
  expect(await status('GET', oldPath)).toBe(404);
  expect(await status('DELETE', at('Storage'))).toBe(400);
  expect(await status('DELETE', at('Storage'), { type: 'ResourceGroup' })).toBe(409);
  expect(await status('DELETE', at(SHARE), { type: 'FolderCollection' })).toBe(204);
  expect(await get('/locations', { Module: 'FolderManagement', Location: FINANCE })).toEqual([]);
});

test('2024.2 lacks the newer descriptions', async () => {
  const { get, at } = await start({ version: '2024.2' });
  expect(await get(at(SHARE))).not.toHaveProperty('description');
  expect(await get(at('Files'))).not.toHaveProperty('self_service_description');
});

test('a folder is released only with a fitting mode, and can be managed again', async () => {
  const { status, at, admin, state } = await start();
  const path = `/managed-locations/${admin.location(FINANCE).id}`;
  const release = (mode) => status('DELETE', path, undefined, { mode });
  expect(await status('DELETE', path)).toBe(400);
  expect(await release('DeleteInTargetSystem')).toBe(400);
  expect(await release('RetainGroupKeepMembers')).toBe(204);
  expect(await release('RetainGroupKeepMembers')).toBe(404);
  expect(state.releases[0].retained).toContain('ACME\\will');

  const folder = {
    ...onFinance,
    type: 'RightsFolder',
    container_id: admin.location(SHARE).id,
    owner_account_names: [ADA],
    responsible_account_names: [ADA],
  };
  expect(await status('POST', '/managed-locations', folder)).toBe(201);
  expect(await status('POST', '/managed-locations', folder)).toBe(400);
  expect(await status('PUT', `${at(FINANCE)}/owners`, [])).toBe(409);
  expect(await status('PUT', `${at(FINANCE)}/owners`, [{ user_id: 'ACME\\nobody' }])).toBe(400);
});

test("a profile's type follows its responsibles, and its members a sync group", async () => {
  const { call, get, status, at, admin } = await start();
  await call('PUT', `${at('Accountants')}/responsibles`, []);
  expect((await get(at('Accountants'))).type).toBe('UserProfile');

  await call('POST', '/managed-locations', {
    type: 'UserProfile',
    module: 'Profile',
    location: 'DBAs',
    cluster_path: '/',
    responsible_account_names: [],
    member_sync_group_name: 'ACME\\dba',
  });
  expect(await status('PUT', `${at('DBAs')}/responsibles`, [{ user_id: ADA }])).toBe(409);
  admin.syncProfiles();
  expect(await get('/permissions', { module: 'Profile', location: 'DBAs' })).toHaveLength(3);
});

test('requests change nothing until they are approved', async () => {
  const { status, admin } = await start({ bare: true });
  const ask = (kind, body) =>
    status('POST', `/requests/${kind}`, { requestor_id: 'ACME\\bob', ...body });
  expect(await ask('permission-assignments', { ...onLedger, permission: 'view' })).toBe(400);
  expect(await ask('permission-assignments', { ...onFinance, permission: 'read' })).toBe(202);
  expect(await ask('permission-updates', { ...onLedger, permissions: ['view'] })).toBe(202);
  expect(await ask('responsible-role-assignments', onFinance)).toBe(202);
  expect(await ask('location-creations', { ...onFinance, new_location_name: 'Tax' })).toBe(202);
  expect(admin.permissions()).toEqual([]);

  admin.approveRequests();
  expect(admin.permissions().map((row) => row.permission)).toEqual(['read', 'view']);
  expect(admin.location(`${FINANCE}\\Tax`).type).toBe('RightsFolder');
  expect(admin.location(FINANCE).responsibles).toHaveLength(2);

  await ask('permission-removals', onFinance);
  await ask('permission-updates', { ...onLedger, permissions: [] });
  admin.approveRequests();
  expect(admin.permissions()).toEqual([]);
});

test('a new member leaves the locations of the profile awaiting renewal', async () => {
  const { status, admin } = await start();
  const renew = (data) => status('POST', '/scheduler/triggers/renew_access_settings', { data });
  admin.grant('Accountants', ADA, 'profilemembership');
  expect(admin.awaitingRenewal()).toEqual([FINANCE]);
  expect(await renew({ module: 'Profile', path: 'Accountants' })).toBe(409);
  expect(await renew({ location: FINANCE })).toBe(400);
  expect([await renew({ path: FINANCE }), await renew({ path: FINANCE })]).toEqual([202, 202]);
  expect(admin.runJobs()).toHaveLength(1);
  expect(admin.awaitingRenewal()).toEqual([]);
});
