import { describe, expect, it } from 'vitest';
import { apply, plan, Project, Role } from '../../../src/index.js';
import * as ritm from '../../../src/providers/onewelcome/constructs.js';
import { changesIn, expectSuccess, impactIn } from '../../support/world.js';
import * as bayoosoft from '../bayoosoft/fixture.js';
import { messagesIn } from '../observe.js';
import { fixture } from './fixture.js';
import { LOGIN, open, WAIVED, wiki } from './support.js';

describe('roles', () => {
  const system = wiki({
    roleAssignments: [],
    structures: { Teams: {} },
    groups: [{ structure: 'Teams', code: 'red' }],
  });
  const withRoles = (roles, ada = {}) => ({
    ...WAIVED,
    top: { people: { ada: { email: 'ada@example.com', ...ada } }, roles },
  });
  const role = (members, main = { accessRoles: ['Editor'] }) => ({ members, grants: { main } });

  it('gives one assignment for two roles, which stays until both are left', async () => {
    const world = await open();
    const writers = role([
      { person: 'ada', from: '2020-01-01T00:00:00Z', until: '2032-01-01T00:00:00Z' },
    ]);
    const reviewers = role([
      { person: 'ada', from: '2031-01-01T00:00:00Z', until: '2033-01-01T00:00:00Z' },
    ]);
    await world.settle(system, withRoles({ writers, reviewers }));
    expect(world.standIn.console.user('ada@example.com').roleAssignments).toMatchObject([
      { startDate: '2020-01-01T00:00:00.000Z', endDate: '2033-01-01T00:00:00.000Z' },
    ]);

    expect(impactIn(await world.settle(system, withRoles({ writers })))).toContain(
      'narrowed ada Edit Wiki',
    );
    expect(impactIn(await world.settle(system, withRoles({})))).toContain('lost ada Edit Wiki');
  });

  it('says that only a later apply starts or ends a group membership', async () => {
    const world = await open();
    const members = [
      { person: 'ada', until: '2032-01-01T00:00:00Z' },
      { person: 'bob@example.com', from: '2031-01-01T00:00:00Z' },
    ];
    const planned = await world.plan(
      system,
      withRoles({ red: role(members, { groups: ['Teams/red'] }) }),
    );
    expect(impactIn(planned)).toEqual(['gained ada group Teams/red']);
    expect(messagesIn(planned.warnings)).toMatch(/cannot end ada's/);
    expect(messagesIn(planned.warnings)).toMatch(/cannot start bob@example.com's/);
  });

  it('knows a person by uid', async () => {
    const world = await open();
    const identities = { main: world.standIn.console.user('grace@example.com').uid };
    const options = withRoles({ writers: role(['ada']) }, { email: undefined, identities });
    expect(impactIn(await world.settle(system, options))).toContain('gained ada Edit Wiki');
  });

  it('shows what someone who has left still holds through a foreign role', async () => {
    const world = await open();
    const options = withRoles({}, { email: 'nora@example.com', left: '2029-01-01T00:00:00Z' });
    const { stillHeld } = await world.plan(system, options);
    expect(stillHeld.map(({ target }) => target)).toContain('Clerk Payroll');
  });

  it('names a deleted person in each system, when only another one remembers them', async () => {
    const [portal, files, archive] = await Promise.all([
      open(),
      bayoosoft.open({ bare: true }),
      bayoosoft.open({ bare: true }),
    ]);
    archive.standIn.console.grant(bayoosoft.FINANCE, 'ACME\\nora', 'read');
    const serverOf = ({ served }) => ({
      connection: { ...bayoosoft.connection, url: served.url },
      accounts: 'ACME\\{user}',
    });
    const document = {
      ...portal.documentOf(wiki({ roleAssignments: [] })),
      bayoosoft: { files: serverOf(files), archive: serverOf(archive) },
    };
    const options = portal.optionsOf({ ...WAIVED, env: files.environment });
    const grants = { main: { accessRoles: ['Editor'] }, files: { read: [bayoosoft.SALES] } };
    const employed = {
      people: { Nora: { email: 'nora@example.com' } },
      roles: { writers: { members: ['Nora'], grants } },
    };
    expectSuccess(await apply({ document: { ...document, ...employed } }, options));

    const leaving = await plan({ document }, options);
    expect(impactIn(leaving)).toContain('lost Nora Edit Wiki');
    expect(leaving.stillHeld.map(({ who, system, target }) => [who, system, target])).toEqual(
      expect.arrayContaining([
        ['Nora', 'main', 'Clerk Payroll'],
        ['Nora', 'archive', `read ${bayoosoft.FINANCE}`],
      ]),
    );
  });
});

describe('constructs', () => {
  it('give the same plan as YAML', async () => {
    const world = await open();
    const { system } = fixture;
    const project = new Project('acme');
    const tenant = new ritm.OneWelcome(project, 'main', {
      connection: LOGIN,
      groupRoles: 'offered',
    });

    const tools = new ritm.ApplicationCategory(tenant, 'Tools', system.applicationCategories.Tools);
    const notes = new ritm.Application(tenant, 'Wiki', {
      ...system.applications.Wiki,
      applicationCategories: [tools],
    });
    const documents = new ritm.ResourceType(tenant, 'Documents', system.resourceTypes.Documents);
    const handbook = new ritm.Resource(tenant, 'Handbook', {
      ...system.resources.Handbook,
      resourceTypes: [documents],
    });
    const editor = new ritm.AccessRole(tenant, 'Editor', { customAttributes: { licence: 'full' } })
      .allow(notes, 'Read')
      .allow(notes, 'Edit')
      .allow(handbook, 'change');

    const partners = new ritm.Structure(tenant, 'Partners', system.structures.Partners);
    const emea = new ritm.Group(partners, 'emea', {
      name: 'EMEA',
      roles: [editor],
      attributes: { vat: 1 },
    });
    new ritm.Group(emea, 'north').add('nora@example.com');
    const lena = new ritm.User(tenant, 'lena@example.org', {
      ...system.users['lena@example.org'],
      firstGroup: ritm.Group.external('Acme/staff'),
    });
    editor.assign(lena, { endDate: new Date('2032-01-01') });
    new Role(project, 'Editors').add('nora@example.com').grant(tenant, { accessRoles: [editor] });

    const [fromCode, fromYaml] = [await plan(project, world.optionsOf()), await world.plan(system)];
    const fieldsIn = ({ changes }) => changes.map(({ fields }) => fields);
    expect(changesIn(fromCode)).toEqual(changesIn(fromYaml));
    expect(fieldsIn(fromCode)).toEqual(fieldsIn(fromYaml));
    expect(impactIn(fromCode)).toEqual(impactIn(fromYaml));
  });
});
