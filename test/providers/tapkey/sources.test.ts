import { join } from 'node:path';
import { Construct } from 'constructs';
import { describe, expect, it } from 'vitest';
import { apply, plan, Project, Role } from '../../../src/index.js';
import {
  Administrator,
  Card,
  Contact,
  Grant,
  Lock,
  LockGroup,
  Tapkey,
} from '../../../src/providers/tapkey/constructs.js';
import { expectSuccess } from '../../support/world.js';
import { ADA, BOB, CONNECTION, openOffice } from './office.js';

const EXAMPLE = join(import.meta.dirname, '../../../examples/tapkey');
const withoutPlaces = (planned) =>
  JSON.parse(JSON.stringify(planned, (key, value) => (key === 'place' ? undefined : value)));

describe('Tapkey sources', () => {
  it('gives the same plan from constructs as from YAML', async () => {
    const project = new Project('acme');
    const system = new Tapkey(project, 'office', { connection: CONNECTION });
    const ada = new Contact(system, ADA, { title: 'Ada' });
    const floor = new LockGroup(system, 'Second floor', { locks: ['Lab'] });
    floor.add(Lock.external('Server room'));
    floor.grant(ada, { validBefore: new Date('2037-06-30T00:00:00Z') });
    floor.grant(Card.external('TK-0001'));
    ada.grant('Archive');
    new Grant(system, 'front door', { contact: ada, lock: 'Entrance' });
    new Administrator(system, 'ada', { contact: ada });
    new Role(project, 'dba', { members: [BOB] }).grant(system, { lockGroups: [floor] });

    const yaml = {
      contacts: { [ADA]: { title: 'Ada' } },
      lockGroups: { 'Second floor': { locks: ['Lab', 'Server room'] } },
      grants: [
        { contact: ADA, lockGroup: 'Second floor', validBefore: '2037-06-30T00:00:00Z' },
        { card: 'TK-0001', lockGroup: 'Second floor' },
        { contact: ADA, lock: 'Archive' },
        { contact: ADA, lock: 'Entrance' },
      ],
      administrators: [{ contact: ADA }],
    };
    const roles = { dba: { members: [BOB], grants: { office: { lockGroups: ['Second floor'] } } } };
    const world = await openOffice();
    const planned = await plan(project, world.optionsOf());
    expect(planned.changes).toHaveLength(11);
    expect(withoutPlaces(planned)).toEqual(
      withoutPlaces(await world.plan(yaml, { top: { roles } })),
    );
  });

  it('changes nothing when constructs move in the tree', async () => {
    const build = (scopeIn) => {
      const project = new Project('acme');
      const scope = scopeIn(new Tapkey(project, 'office', { connection: CONNECTION }));
      new LockGroup(scope, 'Floor', { locks: ['Lab'] }).grant(new Contact(scope, ADA));
      return project;
    };
    const [flat, nested] = [
      build((system) => system),
      build((system) => new Construct(system, 'Berlin')),
    ];
    const world = await openOffice();
    expectSuccess(await apply(flat, world.optionsOf()));
    expect((await plan(nested, world.optionsOf())).changes).toEqual([]);
  });

  it('applies the example, and then plans nothing', async () => {
    const world = await openOffice();
    const applied = await apply(EXAMPLE, world.optionsOf());
    expectSuccess(applied);
    expect(applied.plan.changes).not.toEqual([]);
    expect((await plan(EXAMPLE, world.optionsOf())).changes).toEqual([]);
  });
});
