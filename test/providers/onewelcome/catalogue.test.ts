import { describe, expect, it } from 'vitest';
import { unnamedBreaches, isTarget, watchAccess } from '../../support/safety.js';
import { changesIn, impactIn } from '../../support/world.js';
import { bodiesOf, messagesIn } from '../observe.js';
import { fixture } from './fixture.js';
import { named, open, oracle, WAIVED, wiki } from './support.js';

const withWiki = (fields, more = {}) =>
  wiki({ applications: { Wiki: { ...wiki().applications.Wiki, ...fields } }, ...more });

describe('applications and access roles', () => {
  it('names every holder of a role that is deactivated, and who gets in another way', async () => {
    const world = await open();
    const system = (status) =>
      wiki({
        accessRoles: {
          Editor: { applications: { Wiki: ['Edit'] }, status },
          'Editor in chief': { applications: { Wiki: [] } },
        },
        roleAssignments: [
          { user: 'ada@example.com', role: 'Editor' },
          { user: 'bob@example.com', role: 'Editor' },
          { user: 'bob@example.com', role: 'Editor in chief' },
        ],
      });
    await world.settle(system('ACTIVE'));
    expect(impactIn(await world.plan(system('INACTIVE'))).sort()).toEqual([
      'kept bob@example.com Wiki',
      'lost ada@example.com Edit Wiki',
      'lost ada@example.com Wiki',
      'lost bob@example.com Edit Wiki',
    ]);
  });

  it('takes an application role out of a role before it reactivates the application', async () => {
    const world = await open();
    await world.settle(withWiki({ status: 'INACTIVE' }));
    const stopWatching = watchAccess(world, oracle);
    const plan = await world.settle(
      wiki({ accessRoles: { Editor: { applications: { Wiki: ['Read'] } } } }),
    );
    expect(plan.gaps).toEqual([]);
    expect(unnamedBreaches(stopWatching().breaches, [], isTarget)).toEqual([]);
  });

  it('keeps an undeclared protocol and an inactive status through an update', async () => {
    const world = await open({ omittedOnUpdate: 'reset' });
    await world.settle(withWiki({ protocol: 'SAML', status: 'INACTIVE' }));
    await world.settle(withWiki({ description: 'Notes', status: 'INACTIVE' }));
    expect(named(world.standIn.state.applications, 'Wiki')).toMatchObject({
      protocol: 'SAML',
      status: 'INACTIVE',
    });
  });

  it('restores a url that was changed by hand, where it is returned', async () => {
    const world = await open({ applicationUrl: 'returned' });
    await world.settle(wiki());
    named(world.standIn.state.applications, 'Wiki').url = 'https://other.example.com';
    expect((await world.settle(wiki())).changes).toMatchObject([{ fields: [{ path: 'url' }] }]);
  });

  it('does not mind the order in which lists come back', async () => {
    const world = await open();
    await world.settle(wiki());
    named(world.standIn.state.applications, 'Wiki').applicationRoles.reverse();
    expect((await world.plan(wiki())).changes).toEqual([]);
  });

  it('does not choose between two live roles of one name', async () => {
    const world = await open();
    world.standIn.console.catalogue.accessRoles.add({ name: 'Payroll clerk', status: 'ACTIVE' });
    await expect(
      world.plan({ accessRoles: { 'Payroll clerk': {} } }, { adopt: true }),
    ).rejects.toThrow('More than one');
  });

  it('removes everything in an order that works where deletes cascade, too', async () => {
    const world = await open({ deleteInUse: 'cascade' });
    await world.settle(fixture.system);
    const plan = await world.settle(fixture.empty, WAIVED);
    expect(messagesIn(plan.warnings)).toContain('The API cannot delete a structure');
  });

  it.each([
    [withWiki({ url: undefined }), 'needs "url"'],
    [withWiki({ protocol: 'SAML', identifier: undefined }), 'needs "identifier"'],
    [withWiki({ logo: 'logo.png' }), 'must be a data URI'],
    [
      withWiki({ applicationRoles: ['Edits'] }),
      'no application role "Edit". Did you mean "Edits"?',
    ],
    [wiki({ roleAssignments: [{ user: 'a', role: 'Editor', schedule: {} }] }), 'schedule'],
    [
      wiki({
        roleAssignments: [
          { user: 'a', role: 'Editor', startDate: '2031-01-01', endDate: '2031-01-01' },
        ],
      }),
      'must come after',
    ],
  ])('refuses bad input before any write (%#)', async (system, message) => {
    await expect((await open()).plan(system)).rejects.toThrow(message);
  });
});

describe('structures and groups', () => {
  /** `tree({ a: null, b: 'a' })` puts b below a. */
  const tree = (parents, structure = { isNested: true }) => ({
    structures: { Teams: structure },
    groups: Object.entries(parents).map(([code, groupParent]) => ({
      structure: 'Teams',
      code,
      groupParent,
    })),
  });
  const withGroupRole = (more) =>
    wiki({
      structures: { Teams: { isNested: true, hasRolesPerGroup: true } },
      groups: [
        { structure: 'Teams', code: 'a', roles: ['Editor'] },
        { structure: 'Teams', code: 'b', groupParent: 'a' },
      ],
      groupMemberships: [
        { user: 'bob@example.com', group: 'Teams/a' },
        { user: 'chen@example.com', group: 'Teams/b' },
      ],
      roleAssignments: [],
      ...more,
    });

  it('moves a group in place, and never writes groups through their structure', async () => {
    const world = await open();
    await world.settle(tree({ a: null, b: 'a', c: 'b' }));
    const plan = await world.settle(
      tree({ d: null, c: 'd', a: 'c' }, { isNested: true, description: 'Ours' }),
      WAIVED,
    );

    expect(changesIn(plan)).toContain('update groups.Teams/c');
    const { groups } = named(world.standIn.state.structures, 'Teams');
    expect([...groups.values()].map(({ code, parent }) => [code, parent])).toEqual([
      ['a', 'c'],
      ['c', 'd'],
      ['d', undefined],
    ]);
    expect(bodiesOf(world).filter((body) => 'structureGroups' in body)).toEqual([]);
  });

  it('refuses a move, or a flattening, that takes two applies', async () => {
    const world = await open();
    await world.settle(tree({ a: null, b: 'a', c: 'b' }));
    await expect(world.plan(tree({ b: null, c: 'b', a: 'c' }))).rejects.toThrow(
      'in an earlier apply',
    );
    await expect(world.plan(tree({ a: null }, { isNested: false }))).rejects.toThrow(
      'in an earlier apply',
    );
  });

  it("keeps a group's admin roles", async () => {
    const world = await open();
    await world.settle(withGroupRole());
    const group = () => named(world.standIn.state.structures, 'Teams').groups.get('a');
    const admin = {
      code: world.standIn.console.addPlatformRole('Helpdesk', 'ADMIN').code,
      type: 'ADMIN',
    };
    group().roles.push(admin);
    await world.settle(withGroupRole({ groups: tree({ a: null, b: 'a' }).groups }), WAIVED);
    expect(group().roles).toEqual([admin]);
  });

  it.each([
    [undefined, ['unknown bob@example.com Edit Wiki', 'unknown chen@example.com Edit Wiki']],
    ['granted', ['gained bob@example.com Edit Wiki', 'unknown chen@example.com Edit Wiki']],
    ['offered', []],
  ])("counts a group's roles as far as groupRoles: %s allows", async (groupRoles, expected) => {
    const plan = await (await open()).plan(withGroupRole({ groupRoles }));
    expect(
      impactIn(plan)
        .filter((entry) => entry.includes('Edit'))
        .sort(),
    ).toEqual(expected);
  });

  it('carries along the members of a dynamic structure, but does not write them', async () => {
    const world = await open();
    named(world.standIn.state.structures, 'Acme').structureType = 'DYNAMIC';
    await world.settle({
      ...tree({ a: null }),
      groupMemberships: [{ user: 'ada@example.com', group: 'Teams/a' }],
    });
    await expect(world.plan({ scope: { groups: ['Acme/dba'] } })).rejects.toThrow(
      'dynamic structure',
    );
    await expect(world.plan({ structures: { Acme: {} } }, { adopt: true })).rejects.toThrow(
      'dynamic structure',
    );
  });

  it.each([
    [tree({ a: null, b: 'a' }, {}), '"isNested: true"'],
    [tree({ a: 'b', b: 'a' }), 'below itself'],
    [tree({ a: 'gone' }), '"Teams/gone"'],
    [tree({}, { description: 'x'.repeat(240) }), 'Shorten it by 7'],
    [withGroupRole({ structures: { Teams: { isNested: true } } }), '"hasRolesPerGroup: true"'],
    [
      { ...tree({}), groups: [{ structure: 'Teams', code: 'a', attributes: { vat: 1 } }] },
      'the attribute "vat"',
    ],
    [{ groups: [{ structure: 'Acme', code: 'a' }] }, 'Declare its structure'],
  ])('refuses bad input before any write (%#)', async (system, message) => {
    await expect((await open()).plan(system)).rejects.toThrow(message);
  });
});
