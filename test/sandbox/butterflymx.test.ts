import { describe, expect, it, onTestFinished } from 'vitest';
import {
  ButterflyMxStandIn,
  type ButterflyMxOptions,
} from '../../src/sandbox/butterflymx/index.js';
import { serve } from '../../src/sandbox/server/serve.js';

const MARCH = { starts_at: '2031-03-01T01:00:00.500+01:00', ends_at: '2031-04-01T00:00:00Z' };
const MONDAY = new Date('2031-03-10T07:30:00Z');

async function start(options: ButterflyMxOptions = { bare: true }) {
  const served = await serve(new ButterflyMxStandIn(options));
  onTestFinished(() => served.close());
  const { standIn, environment } = served;
  const admin = standIn.console;
  const tenant_id = admin.tenant('xenia@example.com').id;

  async function call(route, body?, token = environment.BUTTERFLYMX_ACCESS_TOKEN) {
    const [method, path] = route.split(' ');
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    const reply = await fetch(`${served.url}/v4${path}`, {
      method,
      headers,
      body: JSON.stringify(body),
    });
    const isJson = reply.headers.get('content-type') === 'application/json';
    return {
      status: reply.status,
      ...(isJson ? await reply.json() : { text: await reply.text() }),
    };
  }
  const create = (type, fields) =>
    call(`POST /keychains/${type}`, { keychain: { name: 'Visit', tenant_id, ...fields } });
  const doorsOf = (who, at?) =>
    admin
      .access(at)
      .filter((access) => access.who === who)
      .map(({ door }) => door);
  return { standIn, admin, environment, tenant_id, call, create, doorsOf };
}

describe('the ButterflyMX stand-in', () => {
  it('refuses a field that the type of keychain lacks, and lists the doors of a pass', async () => {
    const { create } = await start();
    expect((await create('custom', { ...MARCH, weekdays: ['mon'] })).status).toBe(422);
    expect((await create('delivery_pass', { access_point_ids: [] })).status).toBe(422);
    expect((await create('delivery_pass', {})).data.access_point_ids).toHaveLength(4);
  });

  it('replaces both tokens on a refresh, and leaves the ready token alone', async () => {
    const { environment, call } = await start();
    const refresh = (refresh_token) =>
      fetch(environment.BUTTERFLYMX_TOKEN_URL, {
        method: 'POST',
        body: new URLSearchParams({
          grant_type: 'refresh_token',
          client_id: environment.BUTTERFLYMX_CLIENT_ID,
          client_secret: environment.BUTTERFLYMX_CLIENT_SECRET,
          refresh_token,
        }),
      });
    const first = await (await refresh(environment.BUTTERFLYMX_REFRESH_TOKEN)).json();
    expect((await refresh(environment.BUTTERFLYMX_REFRESH_TOKEN)).status).toBe(401);
    const second = await (await refresh(first.refresh_token)).json();

    expect((await call('GET /buildings', undefined, first.access_token)).status).toBe(401);
    expect((await call('GET /buildings', undefined, second.access_token)).status).toBe(200);
    expect((await call('GET /buildings')).data[0].name).toBe('Acme House');
  });

  it('pages and filters, ignoring a filter that it does not know', async () => {
    const { call } = await start();
    const last = await call('GET /access_points?per=3&page=2');
    expect(last).toMatchObject({ data: [{ name: 'Roof' }], page_info: { next_page: null } });
    expect((await call('GET /access_points?q[name_eq]=garage')).data).toHaveLength(1);
    expect((await call('GET /tenants?q[email_eq]=nobody@example.com')).data).toHaveLength(1);
    expect((await call('GET /tenants?per=101')).status).toBe(422);
  });

  it('seeds a key for Linus that has been used and outlives its host', async () => {
    const { call, standIn, tenant_id, doorsOf } = await start({});
    expect((await call('GET /virtual_keys')).data).toMatchObject([
      { email: 'linus@example.com', usage_count: 1, pin_code: expect.stringMatching(/^\d{6}$/) },
    ]);
    const logs = await call(`GET /buildings/${standIn.building.id}/access_logs`);
    expect(logs.data[0].entry_method).toEqual({
      keychain: standIn.console.keychain('Server move').id,
    });
    expect((await call(`DELETE /tenants/${tenant_id}`)).status).toBe(204);
    expect(doorsOf('linus@example.com')).toEqual(['Front door', 'Garage']);
  });

  it('takes no doors for every door, sends messages, and cannot edit a keychain', async () => {
    const { call, create, standIn, doorsOf } = await start();
    const { data } = await create('custom', {
      ...MARCH,
      recipients: ['kim@example.org', '(212) 555-0100'],
    });
    expect(data).toMatchObject({ starts_at: '2031-03-01T00:00:00Z', access_point_ids: [] });
    expect(doorsOf('kim@example.org', MONDAY)).toHaveLength(4);
    expect(standIn.state.messages.map(({ to }) => to)).toEqual(['kim@example.org', '+12125550100']);

    expect((await call(`PUT /keychains/${data.id}`, {})).text).toContain('<html>');
    await call(`DELETE /keychains/${data.id}`);
    expect((await call('GET /virtual_keys')).data).toEqual([]);
  });

  it('reads recurring times as local, adds devices, and refuses bad periods', async () => {
    const { create, admin, doorsOf } = await start();
    const garage = admin.door('Garage');
    const weekly = {
      start_date: '2031-03-03',
      end_date: '2031-04-07',
      time_from: '08:00',
      time_to: '09:00',
      weekdays: ['mon'],
      access_point_ids: [garage.id],
      recipients: ['kim@example.org'],
    };
    expect((await create('recurring', weekly)).data).toMatchObject({
      starts_at: '2031-03-03T07:00:00Z',
      ends_at: '2031-04-07T07:00:00Z',
      device_ids: garage.device_ids,
    });
    expect(doorsOf('kim@example.org', MONDAY)).toEqual(['Garage']);
    expect(doorsOf('kim@example.org', new Date('2031-03-10T08:30:00Z'))).toEqual([]);

    const overnight = await create('recurring', { ...weekly, time_from: '22:00' });
    expect(overnight.errors[0].code).toBe('must_be_less_than_time_to');
    expect((await create('custom', { ...MARCH, ends_at: '2033-01-01T00:00:00Z' })).status).toBe(
      422,
    );
  });

  it('ends a one-time key fifteen minutes after its first use', async () => {
    const { create, admin } = await start();
    await create('one_time', { ...MARCH, recipients: ['kim@example.org'] });
    const opens = [0, 14, 15].map((minutes) =>
      admin.useKey(
        admin.key('kim@example.org'),
        admin.door('Roof'),
        new Date(+MONDAY + minutes * 60_000),
      ),
    );
    expect(opens).toEqual([true, true, false]);
  });

  it('invites a tenant into the default group, and skips unknown members', async () => {
    const { call, admin, doorsOf } = await start();
    const { data } = await call('POST /tenants', {
      tenant: {
        unit_id: admin.unit('Office 1').id,
        active_at: MARCH.starts_at,
        inactive_at: MARCH.ends_at,
        user_attributes: { email: 'Ada@example.com', first_name: 'Ada', last_name: 'Lindqvist' },
      },
    });
    expect(data).toMatchObject({ inactive_after: MARCH.ends_at, registration_status: 'invited' });

    const parking = `/access_groups/${admin.accessGroup('Parking').id}`;
    const members = { access_group: { tenant_ids: [data.id, 1] } };
    await call(`POST ${parking}/tenants`, members);
    expect((await call(`GET ${parking}`)).data.tenants_ids).toEqual([data.id]);
    expect(doorsOf('ada@example.com', MONDAY)).toEqual(['Front door', 'Garage']);
    expect((await call(`DELETE ${parking}/tenants/bulk_destroy`, members)).status).toBe(200);
    expect((await call(`DELETE ${parking}/tenants/bulk_destroy`, members)).status).toBe(422);
  });

  it('allows one PIN a tenant, and no weak one', async () => {
    const { call, tenant_id } = await start();
    const [pin] = (await call('GET /access_tools?q[item_type_eq]=Pin')).data;
    const change = (code) => call(`PUT /access_tools/pins/${pin.id}`, { code });
    expect((await call('POST /access_tools/pins', { pin: { tenant_id, code: null } })).status).toBe(
      422,
    );
    expect((await change('123456')).errors[0].code).toBe('low_entropy');
    expect((await change('048271')).data.code).toBe('048271');
  });

  it('takes an integration as configuration and returns it as config', async () => {
    const { call, standIn, tenant_id } = await start();
    const configuration = { url: 'https://hooks.example.org/door', method: 'post' };
    const bindings = [{ resource_type: 'door_release', actions: ['create'] }];
    await call(`POST /tenants/${tenant_id}/integrations`, {
      data: {
        type: 'integrations',
        attributes: { integrator: 'webhook', configuration, bindings },
      },
    });
    const { data } = await call(`GET /tenants/${tenant_id}/integrations`);
    expect(data[0].attributes).toEqual({ config: configuration });
    expect((await call(`GET /buildings/${standIn.building.id}/integrations`)).data).toEqual([]);
  });
});
