import { Agent, request } from 'node:http';
import { argv } from 'node:process';

const [url, requests, concurrency] = argv.slice(2);
const agent = new Agent({ keepAlive: true });
const send = () =>
  new Promise((done) =>
    request(url, { agent, method: 'POST' }, (reply) => reply.resume().on('end', done)).end(),
  );

async function sendShare() {
  for (let sent = 0; sent < requests / concurrency; sent++) await send();
}

await Promise.all(Array.from({ length: Number(concurrency) }, sendShare));
agent.destroy();
