import { expect, onTestFinished } from 'vitest';
import { access, apply, plan } from '../../../src/index.js';
import { serve } from '../../../src/sandbox/server/serve.js';
import { TapkeyStandIn } from '../../../src/sandbox/tapkey/index.js';

export const ADA = 'ada@example.com';
export const BOB = 'bob@example.com';

export const CONNECTION = {
  url: { env: 'TAPKEY_URL' },
  tokenUrl: { env: 'TAPKEY_TOKEN_URL' },
  ownerAccountId: '1',
  clientId: { env: 'TAPKEY_CLIENT_ID' },
  clientSecret: { env: 'TAPKEY_CLIENT_SECRET' },
};

/** A source from the keys of its one system, and those of the top level. */
export function office({ connection, ...system } = {}, top = {}) {
  const tapkey = { office: { connection: { ...CONNECTION, ...connection }, ...system } };
  return { document: { project: 'acme', tapkey, ...top } };
}

export const withAda = (grants, system = {}) =>
  office({ contacts: { [ADA]: {} }, grants, ...system });

export const changesOf = ({ changes }) => changes.map(({ action, name }) => `${action} ${name}`);
export const impactOf = ({ impact }) =>
  impact.map(({ effect, who, target }) => `${effect} ${who} ${target}`);
export const messagesOf = (notes) => notes.map(({ message }) => message).join('\n');

/** A served stand-in that shares its clock with the plans. */
export async function openOffice(options = {}) {
  const clock = { now: new Date('2030-01-07T12:00:00Z') };
  const tapkey = new TapkeyStandIn({ now: () => clock.now, ...options });
  const served = await serve(tapkey, { record: true });
  onTestFinished(() => served.close());
  const env = { ...served.environment, GRANTLINE_BACKOFF_MS: '1', GRANTLINE_LOOPBACK_ONLY: '1' };
  const run = (step) => (source, flags) =>
    step(source, { env, now: clock.now, allow: ['mass-revocation'], ...flags });

  const world = {
    tapkey,
    served,
    clock,
    env,
    plan: run(plan),
    apply: run(apply),
    access: run(access),
    async settle(source, flags) {
      const applied = await world.apply(source, flags);
      expect(applied.plan.blockers).toEqual([]);
      expect(applied.outcome.results.filter(({ status }) => status === 'failed')).toEqual([]);
      expect((await world.plan(source)).changes).toEqual([]);
      return applied;
    },
  };
  return world;
}
