import { onTestFinished } from 'vitest';
import { AppgateStandIn } from '../../src/sandbox/appgate/index.js';
import { startSandbox } from '../../src/sandbox/sandbox.js';
import { TapkeyStandIn } from '../../src/sandbox/tapkey/index.js';
import { openWorld } from './world.js';

/* Two real providers, for the tests of the parts that belong to no vendor. */

export const VPN_CONNECTION = {
  url: { env: 'APPGATE_URL' },
  username: { env: 'APPGATE_USERNAME' },
  password: { env: 'APPGATE_PASSWORD' },
};

export const OFFICE_CONNECTION = {
  url: { env: 'TAPKEY_URL' },
  tokenUrl: { env: 'TAPKEY_TOKEN_URL' },
  ownerAccountId: '1',
  clientId: { env: 'TAPKEY_CLIENT_ID' },
  clientSecret: { env: 'TAPKEY_CLIENT_SECRET' },
};

export const openVpn = (options = {}) =>
  openWorld({
    vendor: 'appgate',
    name: 'vpn',
    standIn: new AppgateStandIn(options),
    connection: VPN_CONNECTION,
  });

export const openOffice = (options = {}) =>
  openWorld({
    vendor: 'tapkey',
    name: 'office',
    standIn: new TapkeyStandIn(options),
    connection: OFFICE_CONNECTION,
  });

/** The variables of a whole sandbox that lasts for one test. */
export async function sandboxEnvironment() {
  const sandbox = await startSandbox();
  onTestFinished(() => sandbox.close());
  return sandbox.environment;
}

export const entitlement = (host, port = 443, more = {}) => ({
  site: 'Default Site',
  conditions: ['Always'],
  actions: [{ subtype: 'tcp_up', action: 'allow', hosts: [host], ports: [port] }],
  ...more,
});

export const policy = (group, entitlements, more = {}) => ({
  expression: `return claims.user.groups.indexOf(${JSON.stringify(group)}) >= 0;`,
  entitlements,
  ...more,
});

/** `{ app1: …, app2: … }`, each an entitlement to a host of its own. */
export const manyEntitlements = (amount) =>
  Object.fromEntries(
    Array.from({ length: amount }, (_, index) => [
      `app${index + 1}`,
      entitlement(`10.9.${index >> 8}.${index & 255}`),
    ]),
  );

export const DATABASES = {
  entitlements: { Postgres: entitlement('10.1.0.5', 5432, { tags: ['databases'] }) },
  policies: { DBAs: policy('dba', ['Postgres']) },
};
