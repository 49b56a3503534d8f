import { expect, it, onTestFinished } from 'vitest';
import { serve } from '../../src/sandbox/server/serve.js';
import { TapkeyStandIn } from '../../src/sandbox/tapkey/index.js';

const SCOPES = ['core:entities', 'grants', 'owneraccount:permissions']
  .map((area) => `read:${area} write:${area}`)
  .join(' ');

async function start(options = {}, scope = SCOPES) {
  const tapkey = new TapkeyStandIn({ now: () => new Date('2026-01-01T00:00:00Z'), ...options });
  const { environment, close } = await serve(tapkey);
  onTestFinished(close);
  const login = await fetch(environment.TAPKEY_TOKEN_URL, {
    method: 'POST',
    body: new URLSearchParams({
      grant_type: 'client_credentials',
      client_id: environment.TAPKEY_CLIENT_ID,
      client_secret: environment.TAPKEY_CLIENT_SECRET,
      scope,
    }),
  });
  const authorization = `Bearer ${(await login.json()).access_token}`;

  async function call(method, path, body?) {
    const reply = await fetch(`${environment.TAPKEY_URL}/Owners/1${path}`, {
      method,
      headers: { authorization, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
    return { status: reply.status, body: reply.status === 204 ? null : await reply.json() };
  }
  const grantAda = (boundLockId, limits = {}) =>
    call('PUT', '/Grants', { boundLockId, contact: { identifier: 'ada@example.com' }, ...limits });
  const opens = (who) =>
    tapkey
      .openings('now')
      .filter((opening) => opening.who === who)
      .map((opening) => opening.lock);
  return { tapkey, call, grantAda, opens };
}

it('needs a read scope, a live token and a permission', async () => {
  const { tapkey, call } = await start({}, 'write:grants read:core:entities');
  expect((await call('GET', '/Grants')).status).toBe(401);
  expect((await call('GET', '/Contacts')).status).toBe(200);
  tapkey.people.permissions.clear();
  expect((await call('GET', '/Contacts')).status).toBe(403);
  tapkey.expireTokens();
  expect((await call('GET', '/Contacts')).status).toBe(401);
});

it('filters, selects and caps pages', async () => {
  const { call } = await start({ pageCap: 2 });
  const titles = async (query) => (await call('GET', `/BoundLocks?$select=title&${query}`)).body;
  expect(await titles('$skip=1&$top=500')).toEqual([{ title: 'Lab' }, { title: 'Server room' }]);
  expect(await titles("$filter=id eq '5' or id eq '1' and active eq false")).toEqual([
    { title: 'Archive' },
  ]);
  expect((await call('GET', '/BoundLocks?$top=-1')).status).toBe(400);
});

it("honours a dry run only on a contact's grants, and revokes at the next sync", async () => {
  const { tapkey, call, grantAda, opens } = await start();
  const { body: grant } = await grantAda('2');
  const [dry] = (await call('POST', `/Contacts/${grant.contactId}/RevokeGrants?dryRun=true`)).body;
  expect(dry.grantsAffectedAsSideEffect).toMatchObject([{ contact: { title: 'Cleaning crew' } }]);
  expect(tapkey.grants.get(grant.id).state).toBe('Ok');

  const { body: real } = await call('POST', `/Grants/${grant.id}/Revoke?dryRun=true`);
  expect(real.grantRevoked.state).toBe('RevocationPending');
  expect(real.grantsAffectedAsSideEffect).toEqual(dry.grantsAffectedAsSideEffect);
  tapkey.sync('Entrance');
  expect(opens('ada@example.com')).toEqual(['Lab']);
  tapkey.sync('Lab');
  expect(opens('ada@example.com')).toEqual([]);
  expect((await call('GET', '/Grants')).body.at(-1).state).toBe('Revoked');
});

it('counts an expired grant as a duplicate until it is revoked', async () => {
  const { call, grantAda } = await start();
  const { body: expired } = await grantAda('1', { validBefore: '2025-01-01T01:00:00+01:00' });
  expect(expired).toMatchObject({ state: 'Expired', validBefore: '2025-01-01T00:00:00.000Z' });
  expect((await grantAda('1')).body.ErrorCode).toBe('Duplicate');
  await call('POST', `/Grants/${expired.id}/Revoke`);
  expect((await grantAda('1')).status).toBe(200);
});

it('holds joins and leaves back until the lock syncs', async () => {
  const { tapkey, call, grantAda, opens } = await start();
  const { id } = (await call('PUT', '/LockGroups', { title: 'Floor' })).body;
  const members = `/LockGroups/${id}/Memberships`;
  const { body: membership } = await call('PUT', members, { boundLockId: '2' });
  expect((await call('PUT', members, { boundLockId: '5' })).body.ErrorMessage).toMatch(/too old/);
  await grantAda(id);
  expect(opens('ada@example.com')).toEqual([]);
  tapkey.sync();
  await call('DELETE', `${members}/${membership.id}`);
  expect(opens('ada@example.com')).toEqual(['Lab']);
  expect((await call('DELETE', `/LockGroups/${id}`)).body.ErrorMessage).toMatch(/has locks/);
  tapkey.sync();
  expect(opens('ada@example.com')).toEqual([]);
  expect((await call('GET', members)).body).toHaveLength(1);
});

it('keeps a deleted key on its card until the card syncs', async () => {
  const { tapkey, call, opens } = await start();
  const { body: grant } = await call('PUT', '/Grants', { boundLockId: '1', boundCardId: '1' });
  tapkey.sync();
  await call('POST', `/Grants/${grant.id}/DeleteFromCard`);
  tapkey.sync('Entrance');
  expect(opens('TK-0001')).toEqual(['Entrance']);
  tapkey.grants.syncCard('1');
  expect(opens('TK-0001')).toEqual([]);
});

it('refuses malformed and complex schedules', async () => {
  const { grantAda } = await start();
  const event = 'BEGIN:VEVENT\nDTSTART:20260105T080000Z\nEND:VEVENT\n';
  const schedule = (events) => ({
    timeRestrictionIcal: `BEGIN:VCALENDAR\n${event.repeat(events)}END:VCALENDAR`,
  });
  expect((await grantAda('1', { timeRestrictionIcal: 'weekdays' })).status).toBe(400);
  expect((await grantAda('1', schedule(7))).body.ErrorCode).toBe('TimeRestrictionIcalTooComplex');
  expect((await grantAda('1', schedule(1))).body.timeRestrictionIcal).toContain('\r\n');
});

it('creates contacts of an external identity provider once', async () => {
  const { call } = await start();
  const ada = { ipId: 'acme-sso', ipUserId: 'ada' };
  const { body: contact } = await call('PUT', '/Contacts', ada);
  expect(contact.identifier).toBe('null');
  expect((await call('PUT', '/Contacts', ada)).status).toBe(400);
  const patched = await call('PATCH', `/Contacts/${contact.id}`, { title: 'Ada' });
  expect(patched.body).toMatchObject([{ title: 'Ada' }]);
});
