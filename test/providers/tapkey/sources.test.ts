import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { importPolicy, Project, Role } from '../../../src/index.js';
import {
  Administrator,
  Card,
  Contact,
  Grant,
  Lock,
  LockGroup,
  Tapkey,
} from '../../../src/providers/tapkey/constructs.js';
import { ADA, BOB, CONNECTION, office, openOffice } from './office.js';

const EXAMPLE = join(import.meta.dirname, '../../../examples/tapkey');
const withoutPlaces = (plan) =>
  JSON.parse(JSON.stringify(plan, (key, value) => (key === 'place' ? undefined : value)));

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

    const yaml = office(
      {
        contacts: { [ADA]: { title: 'Ada' } },
        lockGroups: { 'Second floor': { locks: ['Lab', 'Server room'] } },
        grants: [
          { contact: ADA, lockGroup: 'Second floor', validBefore: '2037-06-30T00:00:00Z' },
          { card: 'TK-0001', lockGroup: 'Second floor' },
          { contact: ADA, lock: 'Archive' },
          { contact: ADA, lock: 'Entrance' },
        ],
        administrators: [{ contact: ADA }],
      },
      { roles: { dba: { members: [BOB], grants: { office: { lockGroups: ['Second floor'] } } } } },
    );
    const world = await openOffice();
    const plan = await world.plan(project);
    expect(plan.changes).toHaveLength(11);
    expect(withoutPlaces(plan)).toEqual(withoutPlaces(await world.plan(yaml)));
  });

  it('imports every kind from a hand-built system, in pages of two, and only adopts', async () => {
    const world = await openOffice({ pageCap: 2 });
    await world.settle(EXAMPLE);
    for (const contact of world.tapkey.people.contacts.values()) contact.comment = null;
    for (const group of world.tapkey.premises.groups.values()) group.description = null;
    const out = mkdtempSync(join(tmpdir(), 'grantline-'));
    onTestFinished(() => rmSync(out, { recursive: true }));

    await importPolicy(office(), { env: world.env, now: world.clock.now, out });
    const { plan } = await world.settle(out, { adopt: true });
    expect(new Set(plan.changes.map(({ action }) => action))).toEqual(new Set(['adopt']));
    expect(plan.changes).toHaveLength(9);
    expect(plan.impact).toEqual([]);
  });
});
