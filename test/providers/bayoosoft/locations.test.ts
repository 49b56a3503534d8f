import { describe, expect, it } from 'vitest';
import {
  acme,
  collection,
  CRM,
  FINANCE,
  HANDBOOK,
  LABS,
  open,
  PROJECTS,
  SALES,
  SHARE,
} from './fixture.js';

const WAIVED = { allow: ['mass-revocation'] };
const ada = acme('ada');
const people = { owners: [ada], responsibles: [ada] };
const labs = (more = {}) => ({
  resourceGroups: { Labs: {} },
  folderCollections: { [LABS]: { ...collection, ...more } },
});

describe('locations', () => {
  it.each(['2024.2', '2025.2'])('are built from the resource group down on %s', async (version) => {
    const world = await open({ version });
    const folder = `${LABS}\\Results`;
    await world.settle({
      ...labs(),
      folders: {
        '//labs/data/Results': { collection: LABS, ...people, initial: { inherit_rights: true } },
      },
      permissions: [{ folder, user: ada, permission: 'read' }],
    });
    expect(world.standIn.console.location(folder).settings.inherit_rights).toBe(true);
    expect((await world.plan({}, WAIVED)).blockers).toMatchObject([{ guard: 'in-use' }]);
  });

  it('name a field that the server is too old for', async () => {
    const world = await open({ version: '2024.2' });
    await expect(world.plan(labs({ description: 'Raw data' }))).rejects.toThrow(
      '"description" needs Access Manager 2025.2',
    );
  });

  it('keep the settings that an update does not declare, known or not', async () => {
    const world = await open();
    await world.settle(labs({ self_service_description: 'Ask first' }));
    world.standIn.console.location(LABS).settings.quota = 5;
    await world.settle(labs({ display_name: 'Labs' }));
    expect(JSON.parse(world.writes().at(-1).request.body)).toMatchObject({
      self_service_description: 'Ask first',
      quota: 5,
    });
  });

  it('follow the new id of a renamed resource group', async () => {
    const world = await open();
    await world.settle({ resourceGroups: { Research: {} } });
    await world.settle({ ...labs(), resourceGroups: { Labs: { previously: ['Research'] } } });
    expect(world.standIn.console.location(LABS).parent.name).toBe('Labs');
  });

  it.each([
    [{ sites: { [`${HANDBOOK}/new`]: {} } }, 'the API cannot make it one'],
    [{ items: { 'Applications/New': {} } }, 'the API cannot make it one'],
    [{ folders: { [PROJECTS]: {} } }, 'give "collection", "owners" and "responsibles"'],
    [{ folders: { [`${LABS}\\A`]: { collection: SHARE, ...people } } }, 'does not lie inside'],
    [{ folders: { [SALES]: { owners: [] } } }, 'needs an owner'],
    [
      { folders: { [SALES]: { managed: false, mode: 'DeleteInTargetSystem' } } },
      'DeleteAccessManagerGroups',
    ],
    [{ profiles: { Accountants: { type: 'OrgProfile' } } }, 'cannot change "type"'],
    [{ profiles: { Books: { previously: ['Accountants'] } } }, 'cannot rename'],
    [
      {
        profiles: { A: { responsibles: [ada], initial: { member_sync_group_name: acme('dba') } } },
      },
      'cannot have responsibles',
    ],
    [
      {
        profiles: { A: { initial: { member_sync_group_name: acme('dba') } } },
        memberships: [{ profile: 'A', user: ada }],
      },
      'Change that group instead',
    ],
    [{ folderCollections: labs().folderCollections }, 'Declare its resource group'],
  ])('say at plan time what the API cannot do: %j', async (system, message) => {
    const world = await open();
    await expect(world.plan(system)).rejects.toThrow(message);
  });

  it('warn that a new profile is for good', async () => {
    const world = await open();
    const { warnings } = await world.settle({ profiles: { Guests: { type: 'OrgProfile' } } });
    expect(warnings[0].message).toContain('neither delete it');
  });
});

describe('the end of management', () => {
  it('deletes nothing unless the source says so', async () => {
    const world = await open();
    const plan = await world.settle(
      { folders: { [FINANCE]: { managed: false } }, items: { [CRM]: { managed: false } } },
      WAIVED,
    );
    expect(world.standIn.state.releases.map(({ mode }) => mode)).toEqual([
      'RetainGroupKeepMembers',
      'RetainGroupKeepMembers',
    ]);
    expect(new Set(plan.impact.map(({ effect }) => effect))).toEqual(new Set(['unknown']));
  });

  it('warns of a location that the server does not list', async () => {
    const world = await open();
    const { warnings } = await world.plan({ items: { [`${CRM}s`]: { managed: false } } });
    expect(warnings).toMatchObject([
      { message: expect.stringContaining(`Did you mean "${CRM}"?`) },
    ]);
  });

  it('reports the losses of a mode that deletes', async () => {
    const world = await open();
    const mode = 'DeleteAccessManagerGroups';
    const plan = await world.settle({ folders: { [FINANCE]: { managed: false, mode } } }, WAIVED);
    expect(world.standIn.state.releases).toMatchObject([{ location: FINANCE, mode }]);
    expect(plan.impact).toContainEqual(
      expect.objectContaining({ effect: 'lost', who: acme('will') }),
    );
  });

  it('waits for our revocations, which the groups would otherwise outlive', async () => {
    const world = await open();
    await world.settle({ permissions: [{ folder: SALES, user: ada, permission: 'read' }] });
    await expect(world.plan({ folders: { [SALES]: { managed: false } } })).rejects.toThrow(
      'would keep access',
    );
  });

  it('takes our permissions with it in a mode that deletes', async () => {
    const world = await open();
    await world.settle({ permissions: [{ item: CRM, user: ada, permission: 'member' }] });
    await world.settle(
      { items: { [CRM]: { managed: false, mode: 'DeleteInTargetSystem' } } },
      WAIVED,
    );
    expect(world.standIn.state.releases).toMatchObject([{ location: CRM, retained: [] }]);
  });
});
