import { expect, it, onTestFinished } from 'vitest';
import { FlinkeyStandIn } from '../../src/sandbox/flinkey/index.js';
import { serve } from '../../src/sandbox/server/serve.js';

async function start(options = {}) {
  const flinkey = new FlinkeyStandIn(options);
  const { environment, close } = await serve(flinkey);
  onTestFinished(close);
  const key = { 'flinkey-API-Key': environment.FLINKEY_API_KEY };
  const login = await fetch(`${environment.FLINKEY_URL}/oauth2/token`, {
    method: 'POST',
    headers: key,
    body: new URLSearchParams({
      grant_type: 'password',
      username: environment.FLINKEY_USERNAME,
      password: environment.FLINKEY_PASSWORD,
    }),
  });
  const token = await login.json();
  const call = (method, path, body?, headers = {}) =>
    fetch(environment.FLINKEY_URL + path, {
      method,
      headers: {
        ...key,
        authorization: `Bearer ${token.access_token}`,
        'Customer-ID': environment.FLINKEY_CUSTOMER_ID,
        'content-type': 'application/json',
        ...headers,
      },
      body: JSON.stringify(body),
    });
  const get = async (path) => (await call('GET', path)).json();

  const carId = flinkey.addCar('Truck').id;
  const userId = flinkey.addUser('eve@example.com').id;
  const assign = (fields = {}) =>
    call('PUT', '/assignments', { carId, userId, start: '2026-01-01T09:00:00+01:00', ...fields });
  const listed = () => get(`/cars/${carId}/assignments`);
  return { flinkey, token, call, get, assign, listed };
}

it('needs the key, a customer, a manager and a live token', async () => {
  const { flinkey, token, call } = await start();
  const status = async (headers = {}) => (await call('GET', '/cars', undefined, headers)).status;
  expect(token.expires_in).toBe('3600');
  expect(await status()).toBe(200);
  expect(await status({ 'flinkey-API-Key': 'wrong' })).toBe(401);
  expect(await status({ 'Customer-ID': '' })).toBe(400);
  flinkey.isManager = false;
  expect(await status()).toBe(404);
  flinkey.expireTokens();
  expect(await status()).toBe(401);
});

it('shows each write only after a stale read', async () => {
  const { call, assign, listed } = await start();
  expect((await assign()).status).toBe(202);
  expect(await listed()).toEqual([]);
  const [assignment] = await listed();
  expect(assignment).toMatchObject({ start: '2026-01-01T08:00:00', end: null });

  await call('PATCH', `/assignments/${assignment.id}`, { end: '2026-02-01T00:00:00Z' });
  expect(await listed()).toEqual([assignment]);
  expect(await listed()).toEqual([{ ...assignment, end: '2026-02-01T00:00:00' }]);

  await call('DELETE', `/assignments/${assignment.id}`);
  expect(await listed()).toHaveLength(1);
  expect(await listed()).toEqual([]);
});

it('can hold writes back for good, and fail them unseen', async () => {
  const options = { bare: true, staleReads: Infinity, allowsOverlaps: false };
  const { flinkey, assign, listed } = await start(options);
  await assign();
  expect((await assign()).status).toBe(202);
  expect([await listed(), await listed()]).toEqual([[], []]);
  flinkey.assignments.settle();
  expect(flinkey.openings()).toMatchObject([{ who: 'eve@example.com', car: 'Truck' }]);
  expect(flinkey.assignments.failures).toHaveLength(1);
});

it('refuses a bad assignment at once', async () => {
  const { flinkey, assign } = await start();
  expect((await assign({ end: '2025-01-01T00:00:00Z' })).status).toBe(400);
  expect((await assign({ userId: '101' })).status).toBe(400);
  expect((await assign({ carId: 1 })).status).toBe(404);
  expect(flinkey.assignments.pending).toBe(0);
});

it('pages users and lists events', async () => {
  const { get } = await start({ pageCap: 1 });
  expect(await get('/users?$skip=1&$top=9')).toMatchObject([{ emailAddress: 'grace@example.com' }]);
  const [car] = await get("/cars?$filter=name eq 'Director''s car'");
  expect(await get(`/cars/${car.id}/events?$orderby=utcDateTime desc`)).toMatchObject([
    { type: 'CarClosed', utcDateTime: '2025-01-06T07:50:00.000Z' },
  ]);
});
