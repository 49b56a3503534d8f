import type { Dispatcher } from 'undici';
import type { HttpReply, Method } from '../contract/http.js';
import { count } from '../contract/wording.js';
import { faultOf, type Fault } from './fault.js';

const REPLY_LIMIT_MIB = 128;
const REPLY_LIMIT_BYTES = REPLY_LIMIT_MIB * 1024 * 1024;

export interface Outgoing {
  readonly method: Method;
  readonly url: URL;
  /** Names are in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
}

export type Answer = Omit<HttpReply, 'json'>;

/** One request and its whole reply. Unlike `request`, `dispatch` tells whether anything was sent. */
export function exchange(
  dispatcher: Dispatcher,
  { method, url, headers, body }: Outgoing,
  timeoutSeconds: number,
): Promise<Answer | Fault> {
  return new Promise((resolve) => {
    let sending: Dispatcher.DispatchController | undefined;
    let head: Omit<Answer, 'text'> | undefined;
    let abandoned = false;
    let size = 0;
    const chunks: Buffer[] = [];

    const timer = setTimeout(() => {
      const within = `within ${count(timeoutSeconds, 'second')}`;
      abandon(
        sending
          ? { kind: 'broken', reason: `no complete reply came ${within}` }
          : { kind: 'silent', reason: `could not connect to ${url.host} ${within}` },
      );
    }, timeoutSeconds * 1000);

    function finish(result: Answer | Fault): void {
      clearTimeout(timer);
      resolve(result);
    }

    function abandon(fault: Fault): void {
      abandoned = true;
      finish(fault);
      sending?.abort(new Error(fault.reason));
    }

    dispatcher.dispatch(
      { origin: url.origin, path: url.pathname + url.search, method, headers, body },
      {
        onRequestStart(controller) {
          // The caller has been told that nothing was sent, so a late connection must not send it.
          if (abandoned) controller.abort(new Error('The request was given up.'));
          sending = controller;
        },
        onResponseStart(_, status, replyHeaders) {
          head = { status, headers: replyHeaders };
        },
        onResponseData(_, chunk) {
          chunks.push(chunk);
          size += chunk.length;
          if (size > REPLY_LIMIT_BYTES) {
            abandon({ kind: 'oversized', reason: `the reply is over ${REPLY_LIMIT_MIB} MiB` });
          }
        },
        onResponseEnd() {
          // TextDecoder drops the byte-order mark that some servers send.
          if (head) finish({ ...head, text: new TextDecoder().decode(Buffer.concat(chunks)) });
        },
        onResponseError(_, error) {
          if (head) finish({ kind: 'broken', reason: 'the reply was cut short' });
          else if (sending) {
            finish({ kind: 'broken', reason: 'the connection closed with no reply' });
          } else finish(faultOf(error, url));
        },
      },
    );
  });
}
