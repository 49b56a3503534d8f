import { expect, it } from 'vitest';
import { connect, GET, POST, times } from './support.js';

it('opens no more sockets than requests run at once', async () => {
  const { http, server } = await connect((reply) => reply.end(), { concurrency: 3 });
  let sockets = 0;
  server.on('connection', () => sockets++);
  await Promise.all(times(30, () => http.send(GET)));
  expect(sockets).toBe(3);
});

it('does not write to a socket that the server closed during a long computation', async () => {
  const { http, server, requests } = await connect((reply) => reply.end());
  await http.send(GET);
  server.closeIdleConnections();
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);

  await http.send(POST);
  expect(requests.map(({ method }) => method)).toEqual(['GET', 'POST']);
});

it('sends the whole body of a DELETE', async () => {
  const { http, requests } = await connect((reply) => reply.end());
  await http.send({ method: 'DELETE', path: '/things', json: ['Zoë'] });
  expect(requests[0].body).toBe('["Zoë"]');
});
