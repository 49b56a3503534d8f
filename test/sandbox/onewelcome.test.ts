import { describe, expect, it, onTestFinished } from 'vitest';
import { EMPLOYEES } from '../../src/sandbox/company.js';
import { OneWelcomeStandIn, type OneWelcomeOptions } from '../../src/sandbox/onewelcome/index.js';
import { serve } from '../../src/sandbox/server/serve.js';

async function send(base, route, body, headers) {
  const [method, path] = route.split(' ');
  const reply = await fetch(base + path, {
    method,
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
  });
  return { http: reply.status, ...(await reply.json()) };
}

async function start(options: OneWelcomeOptions = {}) {
  const served = await serve(new OneWelcomeStandIn(options));
  onTestFinished(() => served.close());
  const { standIn, environment } = served;

  const call = (route, body?, headers: object = { 'x-api-key': environment.ONEWELCOME_API_KEY }) =>
    send(environment.ONEWELCOME_URL, route, body, headers);

  async function logIn(scope) {
    const body = new URLSearchParams({
      grant_type: 'password',
      client_id: environment.ONEWELCOME_CLIENT_ID,
      client_secret: environment.ONEWELCOME_CLIENT_SECRET,
      username: environment.ONEWELCOME_USERNAME,
      password: environment.ONEWELCOME_PASSWORD,
      scope,
    });
    const reply = await fetch(environment.ONEWELCOME_TOKEN_URL, { method: 'POST', body });
    return { authorization: `Bearer ${(await reply.json()).access_token}` };
  }
  const holders = () => [...new Set(standIn.console.access().map(({ email }) => email))];
  return { standIn, admin: standIn.console, environment, call, logIn, holders };
}

describe('the OneWelcome stand-in', () => {
  it('lists ten users unless asked for more, and never those it does not manage', async () => {
    const { call, admin, holders } = await start();
    admin.user('nora@example.com').managed = false;
    expect((await call('GET /users')).result).toHaveLength(10);
    expect((await call('GET /users?limit=0')).result).toHaveLength(EMPLOYEES.length - 1);
    expect(holders()).toEqual(['nora@example.com', 'omar@example.com']);
  });

  it('serves a moved route only at its new place', async () => {
    const { call } = await start({ routes: { listUsers: 'GET /people' } });
    expect((await call('GET /people')).http).toBe(200);
    expect((await call('GET /users')).http).toBe(404);
  });

  it('refuses a missing key, a used-up key and an expired token', async () => {
    const { call, logIn, standIn } = await start({ credentials: { apiKeyUses: 1 } });
    expect((await call('GET /profile', undefined, {})).http).toBe(401);
    expect((await call('GET /profile')).http).toBe(200);
    expect((await call('GET /profile')).http).toBe(401);
    const token = await logIn('');
    expect((await call('GET /profile', undefined, token)).http).toBe(200);
    standIn.expireTokens();
    expect((await call('GET /profile', undefined, token)).http).toBe(401);
  });

  it('matches substrings, hides inactive structures and gives stale replies', async () => {
    const { call } = await start();
    expect((await call('GET /accessRoles?name=CLERK')).totalItems).toBe(1);
    expect((await call('GET /accessRoles?name=clerk&nameMatch=EXACT')).totalItems).toBe(0);

    await call('POST /structures', { name: 'Old', isNested: false, status: 'INACTIVE' });
    expect((await call('GET /structures')).totalItems).toBe(1);
    expect((await call('GET /structures?showInactive=true')).totalItems).toBe(2);

    const { code } = await call('POST /resources', { name: 'Ledger', status: 'INACTIVE' });
    expect((await call(`PATCH /resources/${code}`, { name: 'Books' })).name).toBe('Ledger');
    expect(await call(`GET /resources/${code}`)).toMatchObject({ name: 'Books', status: 'ACTIVE' });
  });

  it('refuses bad objects and the delete of a role in use', async () => {
    const { call } = await start();
    const saml = { name: 'Wiki', url: 'https://wiki.example.com', protocol: 'SAML' };
    expect((await call('POST /applications', saml)).message).toContain('identifier');
    const [role] = (await call('GET /accessRoles')).result;
    const applications = [{ ...role.applications[0], applicationRoles: ['Emperor'] }];
    expect((await call(`PATCH /accessRoles/${role.code}`, { applications })).http).toBe(400);
    expect((await call(`DELETE /accessRoles/${role.code}`)).http).toBe(409);
  });

  it.each([
    ['replace', ['ada@example.com', 'omar@example.com']],
    ['merge', ['ada@example.com', 'nora@example.com', 'omar@example.com']],
  ] as const)('assigns and revokes roles when lists %s', async (lists, expected) => {
    const { call, admin, holders } = await start({ lists });
    const [{ code }] = (await call('GET /accessRoles')).result;
    const assign = (email, roleAssignments) =>
      call(`PATCH /users/${admin.user(email).uid}`, { roleAssignments });

    expect((await assign('ada@example.com', [{ code }])).roleAssignments.accessRoles).toMatchObject(
      [{ endDate: '2100-01-01T00:00:00.000Z', applications: [{ code: 'payroll' }] }],
    );
    await assign('nora@example.com', []);
    expect(holders()).toEqual(expected);
  });

  it('nests and moves groups, but not below themselves', async () => {
    const { call } = await start();
    const { code: structureCode, structureItems } = await call('POST /structures', {
      name: 'Regions',
      isNested: true,
      status: 'ACTIVE',
      structureGroups: [
        { code: 'eu', name: 'Europe', children: [{ code: 'de', name: 'Germany' }] },
      ],
    });
    expect(structureItems).toMatchObject([{ children: [{ code: 'de' }] }]);
    const berlin = { code: 'ber', name: 'Berlin', structureCode, groupParent: 'de' };
    expect((await call('POST /groups', berlin)).name).toBe('Regions');

    expect((await call('PATCH /groups/eu?moveTo=ber', { structureCode })).http).toBe(400);
    await call('PATCH /groups/de?moveToLevel1=true', { structureCode });
    expect((await call(`GET /groups?structureCode=${structureCode}`)).result).toMatchObject([
      { code: 'eu', children: [] },
      { code: 'de', children: [{ code: 'ber' }] },
    ]);
    expect((await call(`DELETE /groups/de?structureCode=${structureCode}`)).http).toBe(409);
    expect(await call(`DELETE /groups/eu?structureCode=${structureCode}`)).toEqual({ http: 200 });
  });

  it('invites only with the scope, and grants nothing until the invitation is accepted', async () => {
    const { call, logIn, admin, holders } = await start();
    const invitation = {
      email: 'kim@example.org',
      phone: '+12125550100',
      structureMemberships: admin.user('nora@example.com').structureMemberships,
      roleAssignments: admin.user('nora@example.com').roleAssignments,
    };
    expect((await call('POST /users/invite', invitation)).http).toBe(401);
    expect((await call('POST /users/invite', invitation, await logIn('openid'))).http).toBe(403);
    const token = await logIn('workflow:invitation:admin:post');
    expect((await call('POST /users/invite', invitation, token)).http).toBe(201);

    expect(holders()).not.toContain('kim@example.org');
    admin.acceptInvitation('kim@example.org');
    expect(holders()).toContain('kim@example.org');
  });

  it('refuses native event types, drops unknown fields and filters events', async () => {
    const { environment, logIn, admin } = await start();
    const headers = {
      ...(await logIn('event:event:provider event:event:consumer')),
      'content-type': 'application/vnd.iwelcome.v1+json',
    };
    const call = (route, body?) => send(environment.ONEWELCOME_EVENTS_URL, route, body, headers);
    const { uid } = admin.user('nora@example.com');

    expect((await call('POST /events', { event_type_id: '101' })).http).toBe(400);
    await call('POST /events', { event_type_id: '10000', end_user: { id: uid }, reason: 'Audit' });
    const { results } = await call(`GET /events?user_id=${uid}`);
    expect(results).toMatchObject([{ event_type_id: '101' }, { event_type_id: '10000' }]);
    expect(results[1]).not.toHaveProperty('reason');
    expect(
      (await call('GET /events?filter=event_category+EQ+AUTHENTICATION')).results,
    ).toHaveLength(1);
  });
});
