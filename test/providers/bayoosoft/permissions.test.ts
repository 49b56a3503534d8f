import { describe, expect, it } from 'vitest';
import { changesIn, expectSuccess, impactIn, ruleImpactIn } from '../../support/world.js';
import {
  acme,
  CRM,
  FINANCE,
  HANDBOOK,
  heldOn,
  LEDGER,
  open,
  PROJECTS,
  PUBLIC,
  SALES,
  SHARE,
} from './fixture.js';

const WAIVED = { allow: ['mass-revocation'] };
const ada = acme('ada');
const only = (...permissions) => ({ permissions });
const reading = (folder, more = {}) => ({ folder, user: ada, permission: 'read', ...more });
const ledger = (name, permission, more = {}) =>
  only({ item: LEDGER, user: acme(name), permission, ...more });

describe('permissions', () => {
  it('keep their last day and their marker when the level changes', async () => {
    const world = await open();
    const valid_through = '2090-06-30';
    await world.settle(only(reading(SALES, { valid_through })));
    const plan = await world.settle(only(reading(SALES, { valid_through, permission: 'write' })));
    expect(changesIn(plan)).toEqual([`update permissions.${ada} on ${SALES}`]);
    expect(impactIn(plan)).toEqual([`gained ${ada} write ${SALES}`]);
    expect(heldOn(world.standIn, SALES)).toEqual([`${ada} write 2090-06-30`]);
  });

  it('are the same however the path and the account are typed', async () => {
    const world = await open();
    await world.settle(only(reading(SALES)));
    for (const path of ['//files/acme/Sales', '\\\\FILES\\acme\\sales\\', '\\files\\acme\\Sales']) {
      expect((await world.plan(only(reading(path, { user: 'acme\\Ada' })))).changes).toEqual([]);
    }
    await expect(
      world.validate(only(reading(SALES), reading('//files/acme/sales'))),
    ).rejects.toThrow('already declared');
  });

  it.each([
    [reading('\files\\acme'), 'single quotes'],
    [reading(SALES, { permission: 'design' }), 'A folder takes one of: read, write'],
    [reading(SALES, { valid_from: '2090-01-01' }), 'valid_from'],
    [reading(SALES, { valid_through: '2090-01-01T12:00:00Z' }), 'whole days'],
    [reading(SALES, { profile: 'Accountants' }), 'exactly one of: user, group, profile'],
    [reading(SALES, { user: 'ada' }), 'DOMAIN\\name'],
    [reading(PROJECTS), 'is not managed'],
    [reading(`${SALES}s`), 'Did you mean'],
    [{ item: CRM, user: ada, permission: 'Member' }, 'It has: member, owner, visitor'],
    [{ item: CRM, user: ada, permission: ['member', 'owner'] }, 'one level'],
  ])('are refused at plan time: %j', async (permission, message) => {
    const world = await open();
    await expect(world.plan(only(permission))).rejects.toThrow(message);
  });

  it.each([
    [acme('nobody'), 'The subject does not exist'],
    ['OTHER\\eve', 'do not match'],
  ])('do not take the 409 for %s to mean "already there"', async (user, message) => {
    const world = await open();
    world.standIn.state.directory.addUser('OTHER\\eve');
    const { outcome } = await world.apply(only(reading(SALES, { user })));
    expect(outcome.results).toMatchObject([
      { status: 'failed', message: expect.stringContaining(message) },
    ]);
  });

  it('are revoked although every id changed after the plan', async () => {
    const world = await open();
    await world.settle(only(reading(SALES)));
    world.served.intercept = ({ query }) =>
      void (query.has('user_id') && world.standIn.console.reissueIds());
    await world.settle({}, WAIVED);
    expect(heldOn(world.standIn, SALES)).toEqual([]);
  });

  it('are revoked where the filter no longer knows the account', async () => {
    const world = await open();
    await world.settle(only(reading(SALES)));
    world.served.intercept = ({ query }) => (query.has('user_id') ? { status: 409 } : undefined);
    await world.settle({}, WAIVED);
    expect(heldOn(world.standIn, SALES)).toEqual([]);
  });

  it("run out at midnight in the server's zone", async () => {
    const world = await open();
    const system = only(reading(SALES, { valid_through: '2026-01-01' }));
    const now = new Date('2026-01-01T23:30:00Z');
    expect((await world.plan(system, { now })).changes).toHaveLength(1);
    expect((await world.plan({ ...system, timeZone: 'Europe/Berlin' }, { now })).changes).toEqual(
      [],
    );
  });

  it('given by hand are revoked only on an exclusive location', async () => {
    const world = await open();
    const accountants = { folder: FINANCE, profile: 'Accountants', permission: 'write' };
    await expect(world.plan(only(accountants))).rejects.toThrow('--adopt');
    const plan = await world.settle(
      { ...only(accountants), exclusive: ['//files/acme/finance'] },
      WAIVED,
    );
    expect(impactIn(plan)).toEqual([`lost ${acme('will')} read ${FINANCE}`]);
    expect(heldOn(world.standIn, FINANCE)).toEqual(['Accountants write']);
    expect(heldOn(world.standIn, PUBLIC)).toEqual([`${acme('staff')} read`]);
  });

  it('of another project are left alone, even on an exclusive location', async () => {
    const world = await open();
    await world.settle(only(reading(SALES)), { project: 'other' });
    expect((await world.plan({ exclusive: [SALES] })).changes).toEqual([]);
    await expect(world.plan(only(reading(SALES)), { adopt: true })).rejects.toThrow('"other"');
  });
});

describe('supplementary levels', () => {
  const priya = acme('priya');

  it.each([false, true])(
    'leave those given by hand (one comment for all: %s)',
    async (levelsShareComment) => {
      const world = await open({ levelsShareComment });
      await world.settle(ledger('priya', 'approve'));
      const plan = await world.settle({}, WAIVED);
      expect(impactIn(plan)).toEqual([`lost ${priya} approve ${LEDGER}`]);
      expect(heldOn(world.standIn, LEDGER)).toEqual([`${priya} book`, `${priya} view`]);
    },
  );

  it('never change the dates of a level given by hand', async () => {
    const world = await open();
    world.standIn.console.grant(LEDGER, ada, 'view', { validThrough: '2090-06-30' });
    await expect(world.plan(ledger('ada', 'book'))).rejects.toThrow('share their dates');
  });

  it('go before the others are extended, on an exclusive location', async () => {
    const world = await open();
    const system = {
      ...ledger('priya', 'view', { valid_through: '2090-06-30' }),
      exclusive: [LEDGER],
    };
    await world.settle(system, WAIVED);
    expect(heldOn(world.standIn, LEDGER)).toEqual([`${priya} view 2090-06-30`]);
  });

  it.each([
    ['given', {}, ledger('ada', ['book', 'view'])],
    ['swapped', ledger('ada', 'view'), ledger('ada', 'book')],
    ['taken', ledger('ada', ['book', 'view']), {}],
  ])('are finished from a saved plan that stopped when half were %s', async (_, before, after) => {
    const world = await open();
    await world.settle(before);
    const saved = await world.savePlan(after, WAIVED);
    let writes = 0;
    world.served.intercept = (_, purpose) =>
      purpose === 'write' && ++writes === 2 ? { status: 400 } : undefined;
    expect((await world.applySaved(saved)).outcome.succeeded).toBe(false);
    expectSuccess(await world.applySaved(saved));
    expect((await world.plan(after)).changes).toEqual([]);
  });

  it('are adopted one by one, with a warning', async () => {
    const world = await open();
    await expect(world.plan(ledger('priya', 'view'))).rejects.toThrow('--adopt');
    const plan = await world.settle(ledger('priya', 'view'), { adopt: true });
    expect(plan.warnings[0].message).toContain('removed and given again');
    await world.settle({}, WAIVED);
    expect(heldOn(world.standIn, LEDGER)).toEqual([`${priya} book`]);
  });
});

describe('the impact', () => {
  it('is kept where a profile still lets the person in', async () => {
    const world = await open();
    await world.settle(only(reading(FINANCE, { user: acme('nora') })));
    const { impact } = await world.plan({});
    expect(impact).toMatchObject([
      { effect: 'kept', who: acme('nora'), keptVia: ['profile Accountants'] },
    ]);
  });

  it('names a directory group as a whole, also once its declaration is gone', async () => {
    const world = await open();
    const given = await world.settle(
      only({ folder: SALES, group: acme('dba'), permission: 'read' }),
    );
    const taken = await world.plan({});
    expect(ruleImpactIn(given)).toEqual([
      `gained the directory group ${acme('dba')} read ${SALES}`,
    ]);
    expect(ruleImpactIn(taken)).toEqual([`lost the directory group ${acme('dba')} read ${SALES}`]);
    expect(taken.impact).toEqual([]);
    expect(taken.systems[0].examined).toContain('members of a directory group cannot be seen');
  });

  it('learns from "groups" which accounts given by hand are groups', async () => {
    const world = await open();
    world.standIn.console.grant(SALES, acme('dba'), 'read');
    expect((await world.plan({ exclusive: [SALES] })).ruleImpact).toEqual([]);
    expect(
      (await world.plan({ exclusive: [SALES], groups: [acme('d*')] })).ruleImpact,
    ).toHaveLength(1);
  });

  it("agrees with the vendor's effective permissions", async () => {
    const world = await open({ effectiveRoutes: 'all' });
    await world.settle({
      permissions: [
        { item: CRM, profile: 'Accountants', permission: 'member' },
        { item: CRM, user: ada, permission: 'owner' },
      ],
    });
    const { url, environment } = world.served;
    const login = btoa(`${environment.BAYOOSOFT_USERNAME}:${environment.BAYOOSOFT_PASSWORD}`);
    const { id } = world.standIn.console.location(CRM);
    const reply = await fetch(`${url}/api/v1/locations/${id}/effective-permissions`, {
      headers: { authorization: `Basic ${login}` },
    });
    const effective = (await reply.json()).map((row) => `${row.user_id} ${row.permission} ${CRM}`);
    const held = (await world.access()).holdings.map(({ who, target }) => `${who} ${target}`);
    expect(effective).toHaveLength(3);
    expect(held.filter((line) => line.endsWith(CRM)).sort()).toEqual(effective.sort());
  });
});

describe('a location that is dropped from the source', () => {
  const priya = acme('priya');
  const kept = reading(PUBLIC);

  it.each([{}, { scope: [SHARE, 'Applications'] }, { scope: [SALES, PUBLIC, LEDGER] }])(
    'loses what we granted or took over there, and nothing else: %j',
    async (settings) => {
      const world = await open();
      const { standIn } = world;
      standIn.console.grant(SALES, acme('bob'), 'read');
      const taken = [
        reading(SALES, { user: acme('bob') }),
        { item: LEDGER, user: priya, permission: ['view', 'book'] },
      ];
      await world.settle({
        ...settings,
        exclusive: [SALES, LEDGER],
        folders: { [SALES]: { owners: [ada] } },
        permissions: [
          kept,
          ...taken,
          { folder: SALES, profile: 'Accountants', permission: 'read' },
        ],
      });
      standIn.console.grant(SALES, acme('chen'), 'read');

      await world.settle({ ...settings, permissions: [kept] }, WAIVED);
      expect(heldOn(standIn, SALES)).toEqual([`${acme('chen')} read`]);
      expect(heldOn(standIn, LEDGER)).toEqual([]);
      expect(heldOn(standIn, PUBLIC)).toContain(`${ada} read`);
    },
  );

  it('is named where it left the scope too, and a profile still shows our permission', async () => {
    const world = await open();
    await world.settle(only({ folder: SALES, profile: 'Accountants', permission: 'read' }));
    const { changes, warnings } = await world.plan({ scope: [PUBLIC] });
    expect(changes).toEqual([]);
    expect(warnings).toMatchObject([
      { message: expect.stringContaining(`gave permissions on ${SALES}, outside "scope"`) },
    ]);
  });

  it('is named where it left the scope, to the plan that revokes something else of its holder', async () => {
    const world = await open();
    await world.settle({ permissions: [kept, reading(SALES)] });
    const { warnings } = await world.plan({ scope: [PUBLIC] }, WAIVED);
    expect(warnings).toMatchObject([{ message: expect.stringContaining(`${SALES}, outside`) }]);
    expect(warnings[0].message).toContain(ada);
  });

  it('is named as soon as it leaves the scope, with checkBeyondScope', async () => {
    const world = await open();
    await world.settle({ permissions: [kept, reading(SALES, { user: priya })] });
    const narrowed = { scope: [PUBLIC], checkBeyondScope: true, permissions: [kept] };
    expect(await world.plan(narrowed)).toMatchObject({
      changes: [],
      warnings: [{ message: expect.stringContaining(`permissions on ${SALES}, outside`) }],
    });

    await world.settle({ permissions: [kept] }, WAIVED);
    expect((await world.plan(narrowed)).warnings).toEqual([]);
  });
});

describe('a scope', () => {
  const scope = ['https://intranet.example.com'];

  it('limits the walk, and refuses a declaration outside it', async () => {
    const world = await open();
    await world.plan({ scope });
    const asked = world.served.exchanges.flatMap(
      ({ request }) => request.query.get('location') ?? [],
    );
    expect(asked.sort()).toEqual(['Accountants', 'Field sales', HANDBOOK]);
    await expect(world.validate({ scope, ...only(reading(SALES)) })).rejects.toThrow('"scope"');
  });

  it('makes what a profile gives beyond it unknown', async () => {
    const world = await open();
    const plan = await world.plan({ scope, memberships: [{ profile: 'Accountants', user: ada }] });
    expect(impactIn(plan)).toEqual([
      `unknown ${ada} read ${FINANCE}`,
      `unknown ${ada} write ${FINANCE}`,
    ]);
  });

  it('refuses to end management beyond it, where the losses could not be seen', async () => {
    const world = await open();
    const folders = { [FINANCE]: { managed: false, mode: 'DeleteAccessManagerGroups' } };
    await expect(world.plan({ scope, folders })).rejects.toThrow('its permissions were not read');
  });

  it('must cover each exclusive location', async () => {
    const world = await open();
    await expect(world.plan({ scope, exclusive: [SALES] })).rejects.toThrow('outside "scope"');
  });

  it('warns of an entry that matches nothing', async () => {
    const world = await open();
    const { warnings } = await world.plan({ scope: ['Applications', 'Aplications'] });
    expect(warnings).toMatchObject([
      { message: expect.stringContaining('"Aplications" in "scope"') },
    ]);
  });
});
