import { expect } from 'vitest';
import { TapkeyStandIn } from '../../../src/sandbox/tapkey/index.js';
import { expectSuccess, openWorld } from '../../support/world.js';

export const ADA = 'ada@example.com';
export const BOB = 'bob@example.com';

export const CONNECTION = {
  url: { env: 'TAPKEY_URL' },
  tokenUrl: { env: 'TAPKEY_TOKEN_URL' },
  ownerAccountId: '1',
  clientId: { env: 'TAPKEY_CLIENT_ID' },
  clientSecret: { env: 'TAPKEY_CLIENT_SECRET' },
};

export const withAda = (grants, system = {}) => ({ contacts: { [ADA]: {} }, grants, ...system });

/** A world whose stand-in shares its clock with the plans. */
export async function openOffice(options = {}) {
  const now = new Date('2030-01-07T12:00:00Z');
  const standIn = new TapkeyStandIn({ now: () => now, ...options });
  const world = await openWorld({
    vendor: 'tapkey',
    name: 'office',
    standIn,
    connection: CONNECTION,
    now,
  });
  return {
    ...world,
    travelTo: (instant) => now.setTime(Date.parse(instant)),
    /** Applies with the guard waived, as these systems are so small that any revocation trips it. */
    change: (system, flags) => world.apply(system, { allow: ['mass-revocation'], ...flags }),
    /** Like `settle`, but waives that guard too, and gives the outcome beside the plan. */
    async reach(system, flags) {
      const applied = await this.change(system, flags);
      expectSuccess(applied);
      expect((await world.plan(system, flags)).changes).toEqual([]);
      return applied;
    },
  };
}
