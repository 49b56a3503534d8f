import { describe, expect, it } from 'vitest';
import { changesIn, impactIn } from '../../support/world.js';
import { messagesIn } from '../observe.js';
import { ADA, BOB, openOffice, withAda } from './office.js';

const LAB = { contact: ADA, lock: 'Lab' };
const HOURS = {
  schedule: { days: ['mon', 'tue'], from: '08:00', until: '18:00' },
  timeZone: 'Europe/Berlin',
};
const locksOf = (tapkey, who, when) =>
  tapkey.openings(when).flatMap((opening) => (opening.who === who ? opening.lock : []));

describe('Tapkey grants', () => {
  it('reports a revocation as pending until the lock syncs, and plans it only once', async () => {
    const world = await openOffice();
    await world.reach(withAda([LAB]));
    const { plan, outcome } = await world.reach(withAda(undefined));

    expect(plan.impact).toMatchObject([{ effect: 'lost', who: ADA, target: 'Lab', via: [] }]);
    expect(outcome.results).toMatchObject([
      { status: 'pending', message: expect.stringContaining('when Lab has synced') },
    ]);
    expect(locksOf(world.standIn, ADA, 'now')).toEqual(['Lab']);
    expect(messagesIn((await world.plan(withAda([]))).warnings)).toContain(
      'may work until Lab has synced',
    );
    world.standIn.sync('Lab');
    expect((await world.plan(withAda([]))).warnings).toEqual([]);
  });

  it('shows a revoked key as held until the lock syncs, but never as a way to keep access', async () => {
    const world = await openOffice();
    const lockGroups = { Floor: { locks: ['Lab'] } };
    const viaFloor = { contact: ADA, lockGroup: 'Floor' };
    await world.reach(withAda([LAB, viaFloor], { lockGroups }));
    world.standIn.sync();
    await world.reach(withAda([viaFloor], { lockGroups }));
    const { plan } = await world.reach({ lockGroups });
    expect(impactIn(plan)).toEqual([`lost ${ADA} Lab`]);

    const top = {
      people: { ada: { email: ADA, left: '2030-01-01' } },
      tests: [{ who: 'ada', cannot: 'Lab' }],
    };
    const doubt = 'the key is revoked, but may work until Lab has synced';
    const keys = [['Floor'], []].map((via) => ({ who: 'ada', target: 'Lab', via, doubt }));
    expect((await world.access({}, { top, who: 'ada' })).holdings).toMatchObject(keys);
    expect(await world.plan({ lockGroups }, { top })).toMatchObject({
      stillHeld: keys,
      blockers: [],
    });
    world.standIn.sync('Lab');
    expect((await world.plan({ lockGroups }, { top })).stillHeld).toEqual([]);
  });

  it('keeps a revocation pending when its reply is lost', async () => {
    const world = await openOffice();
    await world.reach(withAda([LAB]));
    world.served.intercept = ({ path }) => (path.endsWith('/Revoke') ? 'lost-reply' : undefined);
    expect((await world.reach(withAda([]))).outcome.results).toMatchObject([{ status: 'pending' }]);
  });

  it('changes a limit by revoking and then granting, and names the gap', async () => {
    const world = await openOffice({ grantUpdates: false });
    await world.reach(withAda([LAB]));
    const { plan } = await world.reach(withAda([{ ...LAB, ...HOURS }]));

    expect(changesIn(plan)).toEqual([`replace grants.${ADA} on lock Lab`]);
    expect(impactIn(plan)).toEqual([`narrowed ${ADA} Lab`]);
    expect(plan.gaps).toMatchObject([{ type: 'interruption', who: ADA, target: 'Lab' }]);
    expect(impactIn((await world.reach(withAda([LAB]))).plan)).toEqual([`widened ${ADA} Lab`]);
  });

  it('says what to do where a pending revocation blocks the new grant', async () => {
    const world = await openOffice({ blockingStates: ['Ok', 'RevocationPending'] });
    await world.reach(withAda([LAB]));
    const limited = withAda([{ ...LAB, ...HOURS }]);
    const { outcome } = await world.change(limited);
    expect(outcome.results).toMatchObject([
      { status: 'failed', message: expect.stringContaining('sync the locks') },
    ]);
    world.standIn.sync();
    expect(changesIn((await world.reach(limited)).plan)).toEqual([
      `create grants.${ADA} on lock Lab`,
    ]);
  });

  it('leaves an expired grant alone until it blocks a new one', async () => {
    const world = await openOffice();
    const brief = withAda([{ ...LAB, validBefore: '2030-02-01T00:00:00Z' }]);
    await world.reach(brief);
    world.travelTo('2030-03-01T00:00:00Z');
    expect((await world.plan(brief)).changes).toEqual([]);
    expect((await world.plan(withAda([]))).changes).toEqual([]);

    expect(impactIn((await world.reach(withAda([LAB]))).plan)).toEqual([`gained ${ADA} Lab`]);
    expect(locksOf(world.standIn, ADA)).toEqual(['Lab']);
  });

  it('ignores a start that has passed, but not one that is to come', async () => {
    const world = await openOffice();
    await world.reach(withAda([{ ...LAB, validFrom: '2030-02-01T01:00:00+01:00' }]));
    expect(impactIn(await world.plan(withAda([LAB])))).toEqual([`widened ${ADA} Lab`]);
    world.travelTo('2030-03-01T00:00:00Z');
    expect((await world.plan(withAda([LAB]))).changes).toEqual([]);
    expect((await world.plan(withAda([{ ...LAB, validFrom: '2030-02-01' }]))).changes).toEqual([]);
  });

  it('settles on a calendar that the server rewrites', async () => {
    const world = await openOffice();
    const event = [
      'DTSTART:20300107T080000Z',
      'DURATION:PT2H',
      'RRULE:FREQ=MONTHLY',
      `SUMMARY:${'long '.repeat(30)}day`,
    ];
    const timeRestrictionIcal = [
      'BEGIN:VCALENDAR',
      'BEGIN:VEVENT',
      ...event,
      'END:VEVENT',
      'END:VCALENDAR',
    ].join('\n');
    const { plan } = await world.reach(withAda([{ ...LAB, timeRestrictionIcal }]));
    expect(plan.impact[0].limitsAfter).toContain("the grant's calendar allows it");
  });

  it('warns of a lock that cannot enforce hours, and counts it as always open', async () => {
    const world = await openOffice();
    const plan = await world.plan(withAda([{ contact: ADA, lock: 'Archive', ...HOURS }]));
    expect(messagesIn(plan.warnings)).toContain('Archive cannot enforce hours');
    expect(plan.impact[0].limitsAfter ?? '').not.toContain('08:00');
  });

  it('takes the id printed on a flinkey box for its lock', async () => {
    const world = await openOffice();
    await world.reach(withAda([{ contact: ADA, lock: 'C1-08-F0-94' }]));
    expect(locksOf(world.standIn, ADA)).toEqual(['Workshop']);
    expect((await world.plan(withAda([{ contact: ADA, lock: 'Workshop' }]))).changes).toEqual([]);
  });

  it('tells when a lost door was last opened', async () => {
    const world = await openOffice();
    await world.reach(withAda([LAB]));
    const holder = { contactId: world.standIn.people.findContact({ identifier: ADA }).id };
    for (const day of ['05', '03']) {
      world.standIn.recordUnlock(
        world.standIn.lockTitled('Lab').id,
        holder,
        `2030-01-${day}T09:00:00.000Z`,
      );
    }
    expect((await world.plan(withAda([]))).impact).toMatchObject([
      { lastUsed: '2030-01-05T09:00:00Z' },
    ]);
  });

  it.each([
    [{ lock: 'Lab' }, 'either "contact" or "card"'],
    [{ ...LAB, lockGroup: 'Floor' }, 'either "lock" or "lockGroup"'],
    [{ ...LAB, validFrom: '2040-02-01', validBefore: '2040-01-01' }, 'must end after it starts'],
    [{ ...LAB, validBefore: '2040-01-01', until: '2040-01-01T00:00:00Z' }, 'set the same limit'],
    [{ ...LAB, schedule: HOURS.schedule }, 'need a zone'],
    [{ ...LAB, timeRestrictionIcal: 'weekdays' }, 'Expected iCalendar text'],
    [{ contact: BOB, lock: 'Lab' }, 'could never be revoked'],
    [{ card: 'TK-0001', lock: 'Lab' }, 'could never be revoked'],
  ])('refuses %j', async (grant, message) => {
    await expect((await openOffice()).validate(withAda([grant]))).rejects.toThrow(message);
  });
});

describe("Tapkey's dry run", () => {
  const BOTH = [LAB, { contact: ADA, lock: 'Entrance' }];
  const overflowsOf = ({ sideEffects }) =>
    sideEffects.filter(({ type }) => type === 'revocation-list');

  it('names whose keys go too, as an upper bound, by the one call that cannot revoke', async () => {
    const world = await openOffice();
    await world.reach(withAda(BOTH));
    world.served.exchanges.length = 0;
    const plan = await world.plan(withAda([BOTH[1]]));

    expect(overflowsOf(plan)).toMatchObject([
      { who: ['cleaning@sparkle.example'], message: expect.stringMatching(/of Lab .*upper bound/) },
    ]);
    const posts = world.served.exchanges.filter(
      ({ request, purpose }) => request.method !== 'GET' && purpose !== 'login',
    );
    expect(posts.map(({ request }) => `${request.path}?${request.query}`)).toEqual([
      expect.stringMatching(/Contacts\/\d+\/RevokeGrants\?dryRun=true$/),
    ]);
    expect(locksOf(world.standIn, ADA).sort()).toEqual(['Entrance', 'Lab']);
  });

  it('is exact where the contact keeps nothing', async () => {
    const world = await openOffice();
    await world.reach(withAda(BOTH));
    const overflows = overflowsOf(await world.plan({}));
    expect(overflows).toHaveLength(2);
    expect(messagesIn(overflows)).not.toContain('upper bound');
  });

  it('calls the side effects unknown when it is refused', async () => {
    const world = await openOffice();
    await world.reach(withAda(BOTH));
    world.served.intercept = ({ path }) =>
      path.endsWith('RevokeGrants')
        ? { status: 403, body: '{"ErrorMessage":"not allowed"}' }
        : undefined;
    expect(messagesIn((await world.plan({})).warnings)).toMatch(/is unknown.*not allowed/);
  });

  it('cannot be pointed at another route', async () => {
    const routes = { previewRevocations: 'POST /Owners/{owner}/Grants/{id}/Revoke' };
    await expect((await openOffice()).validate({}, { connection: { routes } })).rejects.toThrow(
      'previewRevocations',
    );
  });
});

describe('Tapkey cards', () => {
  const scope = { cards: ['TK-0001'] };
  const withKey = { scope, grants: [{ card: 'TK-0001', lock: 'Lab' }] };

  it.each([
    ['erases the key from a card in hand', {}, 'DeleteFromCard', 'card TK-0001', ['Lab']],
    ['revokes the key of a lost card at the lock', { lostCards: ['TK-0001'] }, 'Revoke', 'Lab', []],
  ])('%s', async (_, settings, route, device, afterLockSync) => {
    const world = await openOffice();
    const issued = await world.reach(withKey);
    expect(issued.outcome.results[0].message).toContain('when card TK-0001 has synced');
    world.standIn.sync();

    const { plan } = await world.reach({ scope, ...settings });
    expect(messagesIn(plan.sideEffects)).toContain(`work until ${device} has synced`);
    expect(
      world.served.exchanges.findLast(({ purpose }) => purpose === 'write').request.path,
    ).toMatch(new RegExp(`/${route}$`));
    world.standIn.sync('Lab');
    expect(locksOf(world.standIn, 'TK-0001', 'now')).toEqual(afterLockSync);
  });

  it('refuses more grants than a card holds, and a label that no card has', async () => {
    const world = await openOffice();
    world.standIn.premises.card('1').nofGrantsCapacity = 1;
    const grants = ['Lab', 'Entrance'].map((lock) => ({ card: 'TK-0001', lock }));
    await expect(world.plan({ scope, grants })).rejects.toThrow('room for 1 grant, not 2');
    await expect(world.plan({ lostCards: ['TK-001'] })).rejects.toThrow('Did you mean "TK-0001"');
  });
});
