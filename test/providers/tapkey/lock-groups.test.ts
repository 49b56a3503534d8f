import { describe, expect, it } from 'vitest';
import { changesIn, impactIn } from '../../support/world.js';
import { messagesIn } from '../observe.js';
import { ADA, BOB, openOffice, withAda } from './office.js';

const KEY = { contact: ADA, lockGroup: 'Floor' };
const floor = (locks, grants = [KEY], system = {}) =>
  withAda(grants, { lockGroups: { Floor: { locks } }, ...system });

async function openFloor(locks, options) {
  const world = await openOffice(options);
  await world.reach(floor(locks));
  world.standIn.sync();
  return world;
}

const limitsOf = async (world) =>
  (await world.access({}, { who: ADA })).holdings.map(({ target, limits }) => [target, limits]);

describe('Tapkey lock groups', () => {
  it('counts a planned join as settled, and a pending one as conditional', async () => {
    const world = await openFloor([]);
    const { plan, outcome } = await world.reach(floor(['Lab']));
    expect(impactIn(plan)).toEqual([`gained ${ADA} Lab`]);
    expect(messagesIn(plan.sideEffects)).toContain('only once Lab has synced');
    expect(messagesIn(plan.warnings)).toContain('createMembership');
    expect(outcome.results).toMatchObject([{ status: 'pending' }]);

    expect(await limitsOf(world)).toEqual([['Lab', expect.stringContaining('Lab has synced')]]);
    world.standIn.sync();
    expect(await limitsOf(world)).toEqual([['Lab', undefined]]);
  });

  it.each([[[]], [undefined]])('empties a group whose locks become %j', async (locks) => {
    const world = await openFloor(['Lab']);
    const { plan } = await world.reach(floor(locks));
    expect(changesIn(plan)).toEqual(['delete memberships.Lab in Floor']);
    expect(impactIn(plan)).toEqual([`lost ${ADA} Lab`]);

    expect(await limitsOf(world)).toEqual([
      ['Lab', expect.stringContaining('Lab has not synced yet')],
    ]);
    world.standIn.sync();
    expect(await limitsOf(world)).toEqual([]);
  });

  it('takes back a lock that is still leaving', async () => {
    const world = await openFloor(['Lab']);
    await world.reach(floor([]));
    expect(impactIn((await world.reach(floor(['Lab']))).plan)).toEqual([`widened ${ADA} Lab`]);
    expect(await limitsOf(world)).toEqual([['Lab', undefined]]);
  });

  it('awaits no sync for a lock that never finished joining', async () => {
    const world = await openOffice();
    await world.reach(floor(['Lab']));
    expect((await world.reach(floor([]))).plan.sideEffects).toEqual([]);
    expect(await limitsOf(world)).toEqual([]);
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
    await world.reach(floor(['Lab', 'Entrance'], [KEY, direct]));
    const plan = await world.plan(floor(['Lab', 'Entrance'], [direct]));
    expect(impactIn(plan)).toEqual([`lost ${ADA} Entrance`, `kept ${ADA} Lab`]);
  });

  it("counts a group's key at all hours only where a lock cannot enforce them", async () => {
    const world = await openFloor(['Lab', 'Entrance']);
    world.standIn.lockTitled('Entrance').oldFirmware = true;
    const hours = { schedule: { days: ['mon'], from: '08:00', until: '18:00' }, timeZone: 'UTC' };
    const plan = await world.plan(floor(['Lab', 'Entrance'], [{ ...KEY, ...hours }]));
    expect(impactIn(plan)).toEqual([`narrowed ${ADA} Lab`]);
    expect(messagesIn(plan.warnings)).toContain('Entrance cannot enforce hours');
  });

  it('deletes a group whose locks have not synced', async () => {
    const world = await openFloor(['Lab']);
    await world.reach(withAda([]));
    expect([...world.standIn.premises.groups.values()]).toMatchObject([{ active: false }]);
  });

  it('renames a group in place, and revokes nothing', async () => {
    const world = await openFloor(['Lab']);
    const lockGroups = { Upstairs: { locks: ['Lab'], previously: ['Floor'] } };
    const { plan } = await world.reach(
      withAda([{ ...KEY, lockGroup: 'Upstairs' }], { lockGroups }),
    );
    expect(changesIn(plan)).toEqual(['update lockGroups.Upstairs']);
    expect(plan.impact).toEqual([]);
    expect([...world.standIn.premises.groups.values()]).toMatchObject([{ title: 'Upstairs' }]);
  });

  it('revokes a key to our group that was given by hand', async () => {
    const world = await openFloor(['Lab']);
    const tapkey = world.standIn;
    const [boundLockId] = tapkey.premises.groups.keys();
    tapkey.grants.add({ boundLockId, contactId: tapkey.people.addContact({ identifier: BOB }).id });
    expect(changesIn((await world.reach(floor(['Lab']))).plan)).toEqual([
      `delete grants.${BOB} on group Floor`,
    ]);
  });

  it("leaves our contact's key to another project's group, and reports its users' losses", async () => {
    const world = await openOffice();
    const theirs = (locks) => ({ lockGroups: { Floor: { locks } }, grants: [KEY] });
    await world.reach(withAda([]));
    await world.reach(theirs(['Lab']), { project: 'lab' });

    expect((await world.plan(withAda([]))).changes).toEqual([]);
    await expect(world.plan(withAda([KEY]))).rejects.toThrow('belongs to the project "lab"');
    expect((await world.plan({})).blockers).toContainEqual(
      expect.objectContaining({ guard: 'in-use' }),
    );
    expect(impactIn(await world.plan(theirs([]), { project: 'lab' }))).toEqual([`lost ${ADA} Lab`]);
  });

  it("passes on Tapkey's reason for refusing a lock", async () => {
    const world = await openFloor([]);
    const { outcome } = await world.change(floor(['Archive']));
    expect(outcome.results[0].message).toContain('protocol version is too old');
  });

  it("does not take a wrong route's 404 for success or for an empty group", async () => {
    const world = await openFloor(['Lab']);
    const via = (routes) => ({ connection: { routes } });
    const { outcome } = await world.change(
      floor([]),
      via({ deleteMembership: 'DELETE /Members/{id}' }),
    );
    expect(outcome.results).toMatchObject([
      { status: 'failed', message: expect.stringContaining('still in the group') },
    ]);
    await expect(world.plan(floor([]), via({ listMemberships: 'GET /Members' }))).rejects.toThrow(
      'connection.routes.listMemberships',
    );
  });
});
