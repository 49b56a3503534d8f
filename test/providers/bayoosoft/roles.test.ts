import { describe, expect, it } from 'vitest';
import { impactIn } from '../../support/world.js';
import { warningsIn } from '../observe.js';
import { acme, FINANCE, HANDBOOK, heldOn, LEDGER, open, SALES } from './fixture.js';

const system = { accounts: 'ACME\\{user}' };
const ada = acme('ada');
const role = (grant, term = {}) => ({
  members: [{ person: 'Ada', ...term }],
  grants: { main: grant },
});
const withRoles = (roles) => ({
  top: { people: { Ada: { email: 'ada@example.com' } }, roles },
  allow: ['mass-revocation'],
});

describe('roles', () => {
  it('give one permission at the highest level, and keep what another role still gives', async () => {
    const world = await open();
    const Readers = role({ read: [SALES, HANDBOOK] });
    await world.settle(
      system,
      withRoles({ Readers, Writers: role({ write: ['//files/acme/sales'], read: [HANDBOOK] }) }),
    );
    expect(heldOn(world.standIn, SALES)).toEqual([`${ada} write`]);
    const plan = await world.settle(system, withRoles({ Readers }));
    expect(impactIn(plan)).toEqual([
      `lost Ada write ${SALES}`,
      `kept Ada read ${SALES}`,
      `kept Ada read ${HANDBOOK}`,
    ]);
  });

  it('join supplementary levels, and settle when only the roles behind them change', async () => {
    const world = await open({ bare: true });
    const Clerks = role({ items: { [LEDGER]: ['view', 'book'] } });
    await world.settle(
      system,
      withRoles({ Clerks, Viewers: role({ items: { [LEDGER]: ['view'] } }) }),
    );
    await world.settle(system, withRoles({ Clerks }));
    expect(heldOn(world.standIn, LEDGER)).toEqual([`${ada} book`, `${ada} view`]);
  });

  it('never let a temporary level last as long as a permanent one', async () => {
    const world = await open();
    const options = withRoles({
      Readers: role({ read: [SALES] }),
      Cover: role({ write: [SALES] }, { until: '2090-06-30' }),
    });
    expect(warningsIn(await world.settle(system, options))).toContain('(read alone) at 2090-07-01');
    expect(heldOn(world.standIn, SALES)).toEqual([`${ada} write 2090-06-30`]);
    await world.settle(system, { ...options, now: new Date('2090-07-02') });
    expect(heldOn(world.standIn, SALES)).toEqual([`${ada} read`]);
  });

  it('let the server start a membership, but hold back a permission', async () => {
    const world = await open({ bare: true });
    const Joiners = role({ profiles: ['Accountants'], read: [SALES] }, { from: '2090-01-01' });
    expect(warningsIn(await world.settle(system, withRoles({ Joiners })))).toContain(
      'cannot start',
    );
    expect(world.standIn.console.permissions()).toMatchObject([
      { location: 'Accountants', valid_from: '2090-01-01' },
    ]);
  });

  it('say that an end within a day needs a later apply', async () => {
    const world = await open();
    const Cover = role({ read: [SALES] }, { until: '2090-06-30T12:00:00Z' });
    expect(warningsIn(await world.settle(system, withRoles({ Cover })))).toContain('cannot end');
    expect(heldOn(world.standIn, SALES)).toEqual([`${ada} read 2090-06-30`]);
  });

  it('name a deleted person, with what was given to them by hand', async () => {
    const world = await open();
    await world.settle(system, withRoles({ Readers: role({ read: [SALES] }) }));
    world.standIn.console.grant(FINANCE, ada, 'read');
    const plan = await world.plan(system);
    expect(impactIn(plan)).toEqual([`lost Ada read ${SALES}`]);
    expect(plan.stillHeld).toMatchObject([
      { who: 'Ada', target: `read ${FINANCE}` },
      { who: 'Ada', doubt: expect.stringContaining('directory group') },
    ]);
  });
});
