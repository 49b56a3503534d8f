import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { AppgateStandIn } from '../../src/sandbox/appgate/index.js';
import { start } from './appgate-client.js';

const MISSING = '11111111-1111-4111-8111-111111111111';
const action = { subtype: 'tcp_up', action: 'allow', hosts: ['10.0.0.1', '10.0.0.2'] };
const appliance = { hostname: 'gw', clientInterface: { hostname: 'gw' }, networking: {} };

const entitlement = (appgate, more = {}) => ({
  name: 'Postgres',
  site: appgate.get('sites', 'Default Site').id,
  conditions: [appgate.get('conditions', 'Always').id],
  actions: [action],
  ...more,
});

describe('versions and login', () => {
  it.each([13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 25])('starts as v%i', async (maxVersion) => {
    const { call } = await start({ maxVersion });
    expect((await call('GET /conditions')).body.data).toMatchObject([{ name: 'Always' }]);
    expect((await call('GET /version')).status).toBe(maxVersion >= 20 ? 200 : 404);
  });

  it('names its versions when asked in another', async () => {
    const { call } = await start({ minVersion: 16, maxVersion: 18 });
    expect(await call('POST /login', {}, 23)).toMatchObject({
      status: 406,
      body: { minSupportedVersion: 16, maxSupportedVersion: 18 },
    });
  });

  it('neither takes nor shows what is newer than the version asked for', async () => {
    const { call } = await start();
    const policy = { id: MISSING, name: 'All', expression: 'return true;', type: 'Access' };
    expect((await call('POST /policies', policy, 13)).body.errors).toMatchObject([
      { field: 'type' },
    ]);
    expect((await call('POST /policies', policy)).body.type).toBe('Access');
    expect((await call(`GET /policies/${MISSING}`, undefined, 13)).body).not.toHaveProperty('type');
    expect((await call('GET /secrets', undefined, 18)).status).toBe(404);
  });

  it('serves the fields of a later controller', async () => {
    const { call } = await start({ maxVersion: 25, undocumentedFields: { sites: { tier: 1 } } });
    expect((await call('POST /sites', { name: 'A' }, 23)).body.tier).toBe(1);
    expect((await call('POST /sites', { name: 'B', tier: 2 }, 23)).body.tier).toBe(2);
  });

  it('needs a new login after expiry, and an administrator to give one', async () => {
    const { appgate, call, logIn } = await start({ username: 'ci', password: 'other' });
    appgate.expireTokens();
    expect((await call('GET /sites')).status).toBe(401);
    await logIn();
    expect((await call('GET /sites')).status).toBe(200);
    appgate.edit('policies', 'Builtin Administrator Policy', { disabled: true });
    expect((await logIn()).status).toBe(401);
  });
});

describe('objects', () => {
  it.each([
    ['site', { site: undefined }],
    ['site', { site: MISSING }],
    ['name', { name: '' }],
    ['colour', { colour: 'red' }],
    ['disabled', { disabled: 'yes' }],
    ['actions[0].action', { actions: [{ ...action, action: 'permit' }] }],
    ['actions[0].hosts', { actions: [{ ...action, hosts: ['a', 'a'] }] }],
  ])('refuses a bad %s', async (field, more) => {
    const { appgate, call } = await start();
    const reply = await call('POST /entitlements', entitlement(appgate, more));
    expect(reply).toMatchObject({ status: 422, body: { errors: [{ field }] } });
    expect(appgate.list('entitlements')).toEqual([]);
  });

  it('gives back more than was sent, in a changing order, and takes that back', async () => {
    const { appgate, call } = await start();
    const first = (await call('POST /entitlements', entitlement(appgate, { tags: ['Prod'] }))).body;
    const second = (await call(`PUT /entitlements/${first.id}`, first)).body;
    const third = (await call(`GET /entitlements/${first.id}`)).body;
    expect(first).toMatchObject({ tags: ['prod'], notes: '', siteName: 'Default Site' });
    expect(first.actions[0].monitor).toEqual({ enabled: false, timeout: 30 });
    expect(third.actions[0].hosts).toEqual(second.actions[0].hosts.toReversed());
  });

  it.each([
    ['inclusive', '2-3/6', '4-4/6'],
    ['exclusive', '2-4/6', '4-4/6'],
  ])('pages with an %s end', async (rangeEnd, capped, single) => {
    const { appgate, call } = await start({ pageCap: 2, rangeEnd });
    for (let count = 0; count < 5; count++) appgate.add('sites', { name: 'Twin' });
    const pages = [];
    for (const query of ['', '?range=2-9', '?range=4-9']) {
      pages.push((await call(`GET /sites${query}`)).body);
    }
    expect(pages[1].range).toBe(capped);
    expect(new Set(pages.flatMap(({ data }) => data.map(({ id }) => id))).size).toBe(6);
    const { range, data } = (await call('GET /sites?range=4-4')).body;
    expect([range, data.length]).toEqual([single, rangeEnd === 'inclusive' ? 1 : 0]);
  });

  it.each([
    ['keep', 'canary'],
    ['clear', undefined],
  ])('hides a secret, and can %s one that is left out', async (omittedSecret, expected) => {
    const { appgate, call } = await start({ omittedSecret });
    const esxResolvers = [{ name: 'esx', hostname: 'esx', username: 'me', password: 'canary' }];
    const { body } = await call('POST /sites', { name: 'A', nameResolution: { esxResolvers } });
    expect(JSON.stringify(body)).not.toContain('canary');
    expect((await call(`PUT /sites/${body.id}`, body)).status).toBe(200);
    expect(appgate.get('sites', 'A').nameResolution.esxResolvers[0].password).toBe(expected);
  });

  it('shows an upload as its checksum', async () => {
    const { call } = await start();
    const { body } = await call('POST /appliance-customizations', { name: 'A', file: btoa('zip') });
    expect(body.checksum).toBe(createHash('sha256').update('zip').digest('hex'));
  });

  it.each([
    ['refuse', 409, 204],
    ['succeed', 204, 404],
  ])('can %s in deleting what is referred to', async (deleteReferenced, inUse, afterwards) => {
    const { appgate, call } = await start({ deleteReferenced });
    const { id } = appgate.add('entitlements', entitlement(appgate));
    appgate.add('policies', { name: 'DBAs', expression: 'return true;', entitlements: [id] });
    expect((await call(`DELETE /entitlements/${id}`)).status).toBe(inUse);
    appgate.edit('policies', 'DBAs', { entitlements: null });
    expect((await call(`DELETE /entitlements/${id}`)).status).toBe(afterwards);
  });

  it('resets global settings, except for the profile hostname', async () => {
    const { appgate, call } = await start();
    appgate.editSettings('global-settings', { profileHostname: 'vpn', claimsTokenExpiration: 5 });
    await call('DELETE /global-settings');
    const { body } = await call('GET /global-settings');
    expect(body).toMatchObject({ profileHostname: 'vpn', claimsTokenExpiration: 1440 });
  });
});

describe('appliances', () => {
  it('become controllers after seeding, one at a time and not at once', async () => {
    const { appgate, call } = await start();
    const { id, activated } = (await call('POST /appliances', { name: 'A', ...appliance })).body;
    const other = appgate.add('appliances', { name: 'B', ...appliance, hostname: 'other' });
    const promote = async (target) => {
      const { name, hostname } = appgate.get('appliances', target);
      const body = { ...appliance, name, hostname, controller: { enabled: true } };
      return (await call(`PUT /appliances/${target}`, body)).status;
    };
    const poll = async () =>
      (await call('GET /appliances/status')).body.data.find((each) => each.id === id).state;

    expect([activated, await promote(id)]).toEqual([false, 422]);
    expect((await call(`POST /appliances/${id}/export`, {})).status).toBe(200);
    appgate.activate(id);
    appgate.activate(other.id);
    expect((await call(`POST /appliances/${id}/export`, {})).status).toBe(412);
    expect([await promote(id), await promote(other.id)]).toEqual([200, 422]);
    const states = [await poll(), await poll(), await poll()];
    expect(states).toEqual(['appliance_ready', 'appliance_ready', 'controller_ready']);
    expect(await promote(other.id)).toBe(200);
  });
});

describe('sessions', () => {
  it('start with most of the company, or with nobody', () => {
    const names = [...new AppgateStandIn().sessions.values()].map(({ username }) => username);
    expect(names).toHaveLength(21);
    expect(names).toEqual(expect.arrayContaining(['ada', 'grace', 'linus', 'bob']));
    expect(new AppgateStandIn({ bare: true }).sessions.size).toBe(0);
  });

  it('carry claims, and are revoked by the ending of their name', async () => {
    const { appgate, call } = await start();
    const { distinguishedName } = appgate.connect('ada', { groups: ['dba'] }, { device: 'phone' });
    const { body } = await call(`GET /session-info/${encodeURIComponent(distinguishedName)}`);
    expect(body.data.Controller.userClaims).toMatchObject({
      groups: ['dba'],
      ag: { identityProviderId: appgate.get('identity-providers', 'local').id },
    });
    for (const distinguishedNameFilter of ['CN=ada,OU=local', '']) {
      await call('POST /on-boarded-devices/revoke-tokens', { distinguishedNameFilter });
    }
    expect(appgate.renewals.map(({ sessions }) => sessions.length)).toEqual([2, 22]);
  });
});

describe('rules beyond the schemas', () => {
  it('let one entitlement hold a shortcut name, and one appliance a hostname', () => {
    const appgate = new AppgateStandIn();
    const appShortcuts = [{ name: 'Wiki', url: 'https://wiki.example.com' }];
    const add = (name) => appgate.add('entitlements', entitlement(appgate, { name, appShortcuts }));
    add('Old');
    expect(() => add('New')).toThrow('already in use');
    appgate.edit('entitlements', 'Old', { appShortcuts: [] });
    add('New');

    appgate.add('appliances', { name: 'One', ...appliance });
    expect(() => appgate.add('appliances', { name: 'Two', ...appliance })).toThrow('hostname');
  });

  it('keep risk apart from conditions, and functions to the privilege that assigns them', () => {
    const appgate = new AppgateStandIn();
    const risky = entitlement(appgate, { riskSensitivity: 'Low' });
    expect(() => appgate.add('entitlements', risky)).toThrow('cannot be combined');
    appgate.add('entitlements', { ...risky, conditions: [] });

    const addRole = (type) =>
      appgate.add('administrative-roles', {
        name: type,
        privileges: [{ type, target: 'Appliance', functions: ['Gateway'] }],
      });
    expect(() => addRole('Edit')).toThrow('functions');
    addRole('AssignFunction');
  });

  it('want a claim suffix on a remedy that asks for something', () => {
    const remedyMethods = [{ type: 'Reason', message: 'Why?' }];
    const condition = { name: 'Ask', expression: 'return false;', remedyMethods };
    expect(() => new AppgateStandIn().add('conditions', condition)).toThrow('claimSuffix');
  });
});
