import { describe, expect, it } from 'vitest';
import { ADA, changesOf, impactOf, messagesOf, office, openOffice } from './office.js';

const role = (members, grant = { locks: ['Lab'] }) => ({ members, grants: { office: grant } });
const company = (roles, system = {}, people = { ada: { email: ADA } }) =>
  office(system, { people, roles });

describe('roles in Tapkey', () => {
  it('gives one grant for two roles, which leaving one of them keeps', async () => {
    const world = await openOffice({ bare: true });
    await world.settle(company({ dba: role(['ada']), oncall: role(['ada']) }));
    const { plan } = await world.settle(company({ dba: role(['ada']), oncall: role([]) }));
    expect(changesOf(plan)).toEqual([`update ${ADA}`]);
    expect(impactOf(plan)).toEqual(['kept ada Lab']);
    expect(world.tapkey.grants.byId.size).toBe(1);
  });

  it("makes the membership's dates the validity, with no difference once it has begun", async () => {
    const world = await openOffice({ bare: true });
    const term = { person: 'ada', from: '2030-02-01T00:00:00Z', until: '2030-06-01T00:00:00Z' };
    const source = company({ intern: role([term]) });
    await world.settle(source);
    expect(world.tapkey.openings()).toMatchObject([
      { validFrom: '2030-02-01T00:00:00.000Z', validBefore: '2030-06-01T00:00:00.000Z' },
    ]);
    world.clock.now = new Date('2030-03-01T00:00:00Z');
    expect((await world.plan(source)).changes).toEqual([]);
    world.clock.now = new Date('2030-07-01T00:00:00Z');
    expect(changesOf((await world.settle(source)).plan)).toEqual([`delete ${ADA}`]);
  });

  it('names a deleted person, whose account is at an identity provider', async () => {
    const world = await openOffice();
    const system = { accounts: 'acme-sso#{user}', lockGroups: { Floor: { locks: ['Lab'] } } };
    await world.settle(company({ dba: role(['ada'], { lockGroups: ['Floor'] }) }, system));
    expect(impactOf((await world.settle(company({}, system, {}))).plan)).toEqual(['lost ada Lab']);
  });

  it("says that only a later apply ends an administrator's term", async () => {
    const world = await openOffice();
    const term = { person: 'ada', until: '2030-06-01T00:00:00Z' };
    const { plan } = await world.settle(company({ keys: role([term], { administrator: true }) }));
    expect(impactOf(plan)).toEqual(['gained ada administration']);
    expect(messagesOf(plan.warnings)).toContain('Only an apply after that time');
  });
});
