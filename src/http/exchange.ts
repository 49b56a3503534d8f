import { request, type Agent, type ClientRequest, type IncomingMessage } from 'node:http';
import type { HttpReply, Method } from '../contract/http.js';
import { count } from '../contract/wording.js';
import { faultOf, type Fault } from './fault.js';

const REPLY_LIMIT_MIB = 128;
const REPLY_LIMIT_BYTES = REPLY_LIMIT_MIB * 1024 * 1024;
const BYTE_ORDER_MARK = /^\uFEFF/;

const NO_REPLY: Fault = { kind: 'broken', reason: 'the connection closed with no reply' };
const CUT_SHORT: Fault = { kind: 'broken', reason: 'the reply was cut short' };
const OVERSIZED: Fault = { kind: 'oversized', reason: `the reply is over ${REPLY_LIMIT_MIB} MiB` };

export interface Outgoing {
  readonly method: Method;
  readonly url: URL;
  /** Names are in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
}

export type Answer = Omit<HttpReply, 'json'>;

/** One request and its whole reply. A fault tells whether anything was sent. */
export function exchange(
  agent: Agent,
  outgoing: Outgoing,
  timeoutSeconds: number,
): Promise<Answer | Fault> {
  const { url } = outgoing;
  let sending: ClientRequest;
  try {
    sending = send(agent, outgoing);
  } catch (error) {
    return Promise.resolve(faultOf(error as Error, url));
  }

  return new Promise((resolve) => {
    let stage: 'connecting' | 'sent' | 'receiving' = 'connecting';

    const timer = setTimeout(() => {
      const within = `within ${count(timeoutSeconds, 'second')}`;
      finish(
        stage === 'connecting'
          ? { kind: 'silent', reason: `could not connect to ${url.host} ${within}` }
          : { kind: 'broken', reason: `no complete reply came ${within}` },
      );
    }, timeoutSeconds * 1000);

    function finish(result: Answer | Fault): void {
      clearTimeout(timer);
      // If the caller is told that nothing was sent, a late connection must not send it.
      if ('kind' in result) sending.destroy();
      resolve(result);
    }

    sending.on('socket', () => (stage = 'sent'));
    sending.on('response', (reply) => {
      stage = 'receiving';
      receive(reply, finish);
    });
    sending.on('error', (error) => {
      if (stage === 'connecting') finish(faultOf(error, url));
      else finish(stage === 'sent' ? NO_REPLY : CUT_SHORT);
    });
  });
}

function send(agent: Agent, { method, url, headers, body }: Outgoing): ClientRequest {
  const bytes = body === undefined ? undefined : Buffer.from(body);
  return request({
    agent,
    method,
    path: url.pathname + url.search,
    // Node would leave out the length of a DELETE's body.
    headers: { host: url.host, ...headers, ...(bytes && { 'content-length': bytes.length }) },
  }).end(bytes);
}

function receive(reply: IncomingMessage, finish: (result: Answer | Fault) => void): void {
  const chunks: Buffer[] = [];
  let size = 0;
  reply.on('data', (chunk: Buffer) => {
    chunks.push(chunk);
    size += chunk.length;
    if (size > REPLY_LIMIT_BYTES) finish(OVERSIZED);
  });
  reply.on('error', () => finish(CUT_SHORT));
  reply.on('end', () => {
    const text = Buffer.concat(chunks).toString().replace(BYTE_ORDER_MARK, '');
    finish({ status: reply.statusCode ?? 0, headers: reply.headers, text });
  });
}
