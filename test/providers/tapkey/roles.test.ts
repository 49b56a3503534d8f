import { describe, expect, it } from 'vitest';
import { changesIn, impactIn } from '../../support/world.js';
import { messagesIn } from '../observe.js';
import { ADA, openOffice } from './office.js';

const role = (members, grant = { locks: ['Lab'] }) => ({ members, grants: { office: grant } });
const company = (roles, people = { ada: { email: ADA } }) => ({ top: { people, roles } });

describe('roles in Tapkey', () => {
  it('gives one grant for two roles, which leaving one of them keeps', async () => {
    const world = await openOffice({ bare: true });
    await world.reach({}, company({ dba: role(['ada']), oncall: role(['ada']) }));
    const { plan } = await world.reach({}, company({ dba: role(['ada']), oncall: role([]) }));
    expect(changesIn(plan)).toEqual([`update contacts.${ADA}`]);
    expect(impactIn(plan)).toEqual(['kept ada Lab']);
    expect(world.standIn.grants.byId.size).toBe(1);
  });

  it("makes the membership's dates the validity, with no difference once it has begun", async () => {
    const world = await openOffice({ bare: true });
    const term = { person: 'ada', from: '2030-02-01T00:00:00Z', until: '2030-06-01T00:00:00Z' };
    const interns = company({ intern: role([term]) });
    await world.reach({}, interns);
    expect(world.standIn.openings()).toMatchObject([
      { validFrom: '2030-02-01T00:00:00.000Z', validBefore: '2030-06-01T00:00:00.000Z' },
    ]);
    world.travelTo('2030-03-01T00:00:00Z');
    expect((await world.plan({}, interns)).changes).toEqual([]);
    world.travelTo('2030-07-01T00:00:00Z');
    expect(changesIn((await world.reach({}, interns)).plan)).toEqual([`delete contacts.${ADA}`]);
  });

  it('names a deleted person, whose account is at an identity provider', async () => {
    const world = await openOffice();
    const system = { accounts: 'acme-sso#{user}', lockGroups: { Floor: { locks: ['Lab'] } } };
    await world.reach(system, company({ dba: role(['ada'], { lockGroups: ['Floor'] }) }));
    expect(impactIn((await world.reach(system, company({}, {}))).plan)).toEqual(['lost ada Lab']);
  });

  it("says that only a later apply ends an administrator's term", async () => {
    const world = await openOffice();
    const term = { person: 'ada', until: '2030-06-01T00:00:00Z' };
    const { plan } = await world.reach(
      {},
      company({ keys: role([term], { administrator: true }) }),
    );
    expect(impactIn(plan)).toEqual(['gained ada administration']);
    expect(messagesIn(plan.warnings)).toContain('Only an apply after that time');
  });
});
