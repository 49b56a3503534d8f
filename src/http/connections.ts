import { createSecureContext, rootCertificates } from 'node:tls';
import type { Dispatcher } from 'undici';
import Agent from 'undici/lib/dispatcher/agent.js';
import { GrantlineError } from '../contract/errors.js';
import type { Environment } from '../contract/secret.js';
import { isLoopback } from './address.js';

const CONNECT_TIMEOUT_MS = 3000;

/** Keeps sockets open, directly or through the proxy that the environment names. */
export class Connections {
  readonly #env: Environment;
  readonly #options;
  readonly #direct: Dispatcher;
  #proxied?: Promise<Dispatcher>;

  constructor(env: Environment, ca: string | undefined) {
    const connect = {
      timeout: CONNECT_TIMEOUT_MS,
      // Stated, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn it off.
      rejectUnauthorized: true,
      secureContext: ca === undefined ? undefined : trusting(ca),
    };
    this.#env = env;
    // Each exchange has one time-out of its own, in place of these two.
    this.#options = { connect, headersTimeout: 0, bodyTimeout: 0 };
    this.#direct = new Agent(this.#options);
  }

  async to(url: URL): Promise<Dispatcher> {
    const proxy = url.protocol === 'https:' ? proxyOf(this.#env) : undefined;
    if (!proxy) return this.#direct;
    return (this.#proxied ??= this.#through(proxy));
  }

  async close(): Promise<void> {
    await Promise.all([this.#direct.destroy(), (await this.#proxied)?.destroy()]);
  }

  async #through(proxy: URL): Promise<Dispatcher> {
    const { EnvHttpProxyAgent } = await import('undici');
    return new EnvHttpProxyAgent({
      ...this.#options,
      proxyTls: this.#options.connect,
      // Left undefined, these would be read from the process's own environment.
      httpProxy: '',
      httpsProxy: proxy.href,
      noProxy: this.#env.no_proxy || this.#env.NO_PROXY || '',
    });
  }
}

function trusting(ca: string) {
  if (!ca.includes('-----BEGIN CERTIFICATE-----')) {
    throw new GrantlineError('The caFile holds no certificate in PEM format.');
  }
  return createSecureContext({ ca: [...rootCertificates, ca] });
}

function proxyOf(env: Environment): URL | undefined {
  const name = ['https_proxy', 'HTTPS_PROXY', 'http_proxy', 'HTTP_PROXY'].find((key) => env[key]);
  if (!name) return undefined;
  const value = env[name] ?? '';
  const address = value.includes('://') ? value : `http://${value}`;
  if (!URL.canParse(address) || !/^(https?|socks5?):/i.test(address)) {
    throw new GrantlineError(`${name} is not a proxy's address, such as http://proxy:3128.`);
  }
  const proxy = new URL(address);
  return env.GRANTLINE_LOOPBACK_ONLY && !isLoopback(proxy) ? undefined : proxy;
}
