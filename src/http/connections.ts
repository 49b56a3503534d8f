import { Agent } from 'node:http';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { cached } from '../contract/fields.js';
import type { Environment } from '../contract/secret.js';
import { proxyFor, tunnelTo } from './proxy.js';
import { Sockets } from './sockets.js';

/** Shorter than servers keep an idle socket, since a write on one that is closing is uncertain. */
const LONGEST_IDLE_MS = 4000;
const LONG_SILENCE_MS = 250;

/** Keeps sockets open, directly or through the proxy that the environment names. */
export class Connections {
  readonly #env: Environment;
  readonly #sockets: Sockets;
  readonly #pools = new Map<string, Pool>();
  #lastAskedAt = Infinity;
  #caughtUp?: Promise<void>;

  constructor(env: Environment, ca: string | undefined) {
    this.#env = env;
    this.#sockets = new Sockets(ca);
  }

  async to(url: URL): Promise<Agent> {
    // While this process was computing, it could not notice that a server closed a socket.
    if (performance.now() - this.#lastAskedAt > LONG_SILENCE_MS) this.#caughtUp = sleep(2);
    this.#lastAskedAt = performance.now();
    await this.#caughtUp;

    return cached(this.#pools, url.origin, () => {
      const proxy = proxyFor(url, this.#env);
      return new Pool(() => this.#open(url, proxy));
    });
  }

  close(): void {
    for (const pool of this.#pools.values()) pool.destroy();
    this.#sockets.closeAll();
  }

  async #open(url: URL, proxy: URL | undefined): Promise<Socket> {
    const tunnel = proxy && (await tunnelTo(url, proxy, await this.#sockets.open(proxy)));
    return this.#sockets.open(url, tunnel);
  }
}

/** The sockets to one origin. A request is given one only once it is connected and verified. */
class Pool extends Agent {
  constructor(private readonly open: () => Promise<Socket>) {
    super({ keepAlive: true, timeout: LONGEST_IDLE_MS });
  }

  override createConnection(
    _: unknown,
    done?: (error: Error | null, socket: Duplex) => void,
  ): undefined {
    this.open().then((socket) => done?.(null, socket), done as (error: Error) => void);
  }
}
