import { describe, expect, it } from 'vitest';
import {
  ADA,
  BOB,
  changesOf,
  impactOf,
  messagesOf,
  office,
  openOffice,
  withAda,
} from './office.js';

const KEY = { contact: ADA, lockGroup: 'Floor' };
const floor = (locks, grants = [KEY], system = {}) =>
  withAda(grants, { lockGroups: { Floor: { locks } }, ...system });

async function openFloor(locks, options) {
  const world = await openOffice(options);
  await world.settle(floor(locks));
  world.tapkey.sync();
  return world;
}

const limitsOf = async (world) =>
  (await world.access(office(), { who: ADA })).holdings.map(({ target, limits }) => [
    target,
    limits,
  ]);

describe('Tapkey lock groups', () => {
  it('counts a planned join as settled, and a pending one as conditional', async () => {
    const world = await openFloor([]);
    const { plan, outcome } = await world.settle(floor(['Lab']));
    expect(impactOf(plan)).toEqual([`gained ${ADA} Lab`]);
    expect(messagesOf(plan.sideEffects)).toContain('only once Lab has synced');
    expect(messagesOf(plan.warnings)).toContain('createMembership');
    expect(outcome.results).toMatchObject([{ status: 'pending' }]);

    expect(await limitsOf(world)).toEqual([['Lab', expect.stringContaining('Lab has synced')]]);
    world.tapkey.sync();
    expect(await limitsOf(world)).toEqual([['Lab', undefined]]);
  });

  it.each([[[]], [undefined]])('empties a group whose locks become %j', async (locks) => {
    const world = await openFloor(['Lab']);
    const { plan } = await world.settle(floor(locks));
    expect(changesOf(plan)).toEqual(['delete Lab in Floor']);
    expect(impactOf(plan)).toEqual([`lost ${ADA} Lab`]);

    expect(await limitsOf(world)).toEqual([
      ['Lab', expect.stringContaining('Lab has not synced yet')],
    ]);
    world.tapkey.sync();
    expect(await limitsOf(world)).toEqual([]);
  });

  it('takes back a lock that is still leaving', async () => {
    const world = await openFloor(['Lab']);
    await world.settle(floor([]));
    expect(impactOf((await world.settle(floor(['Lab']))).plan)).toEqual([`widened ${ADA} Lab`]);
    expect(await limitsOf(world)).toEqual([['Lab', undefined]]);
  });

  it('says that a newcomer opens a leaving lock until it syncs', async () => {
    const world = await openFloor(['Lab']);
    const plan = await world.plan(
      floor([], [KEY, { ...KEY, contact: BOB }], { contacts: { [ADA]: {}, [BOB]: {} } }),
    );
    expect(plan.sideEffects).toMatchObject([
      { who: [BOB], message: expect.stringContaining('still open Lab') },
    ]);
  });

  it('reports the door that a direct grant keeps', async () => {
    const world = await openFloor(['Lab', 'Entrance']);
    const direct = { contact: ADA, lock: 'Lab' };
    await world.settle(floor(['Lab', 'Entrance'], [KEY, direct]));
    const plan = await world.plan(floor(['Lab', 'Entrance'], [direct]));
    expect(impactOf(plan)).toEqual([`lost ${ADA} Entrance`, `kept ${ADA} Lab`]);
  });

  it('deletes a group whose locks have not synced', async () => {
    const world = await openFloor(['Lab']);
    await world.settle(withAda([]));
    expect([...world.tapkey.premises.groups.values()]).toMatchObject([{ active: false }]);
  });

  it('renames a group in place, and revokes nothing', async () => {
    const world = await openFloor(['Lab']);
    const lockGroups = { Upstairs: { locks: ['Lab'], previously: ['Floor'] } };
    const { plan } = await world.settle(
      withAda([{ ...KEY, lockGroup: 'Upstairs' }], { lockGroups }),
    );
    expect(changesOf(plan)).toEqual(['update Upstairs']);
    expect(plan.impact).toEqual([]);
    expect([...world.tapkey.premises.groups.values()]).toMatchObject([{ title: 'Upstairs' }]);
  });

  it('revokes a key to our group that was given by hand', async () => {
    const { tapkey, ...world } = await openFloor(['Lab']);
    const [boundLockId] = tapkey.premises.groups.keys();
    tapkey.grants.add({ boundLockId, contactId: tapkey.people.addContact({ identifier: BOB }).id });
    expect(changesOf((await world.settle(floor(['Lab']))).plan)).toEqual([
      `delete ${BOB} on group Floor`,
    ]);
  });

  it("leaves our contact's key to another project's group, and reports its users' losses", async () => {
    const world = await openOffice();
    const theirs = (locks) =>
      office({ lockGroups: { Floor: { locks } }, grants: [KEY] }, { project: 'lab' });
    await world.settle(withAda([]));
    await world.settle(theirs(['Lab']));

    expect((await world.plan(withAda([]))).changes).toEqual([]);
    await expect(world.plan(withAda([KEY]))).rejects.toThrow('belongs to the project "lab"');
    expect((await world.plan(office())).blockers).toMatchObject([{ guard: 'in-use' }]);
    expect(impactOf(await world.plan(theirs([])))).toEqual([`lost ${ADA} Lab`]);
  });

  it("passes on Tapkey's reason for refusing a lock", async () => {
    const world = await openFloor([]);
    const { outcome } = await world.apply(floor(['Archive']));
    expect(outcome.results[0].message).toContain('protocol version is too old');
  });

  it("does not take a wrong route's 404 for success or for an empty group", async () => {
    const world = await openFloor(['Lab']);
    const via = (routes) => floor([], [KEY], { connection: { routes } });
    const { outcome } = await world.apply(via({ deleteMembership: 'DELETE /Members/{id}' }));
    expect(outcome.results).toMatchObject([
      { status: 'failed', message: expect.stringContaining('still in the group') },
    ]);
    await expect(world.plan(via({ listMemberships: 'GET /Members' }))).rejects.toThrow(
      'connection.routes.listMemberships',
    );
  });
});
