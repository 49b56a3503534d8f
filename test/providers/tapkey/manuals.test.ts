import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { describeWithReferences, referencePath } from '../../support/references.js';
import { changesIn, impactIn } from '../../support/world.js';
import { messagesIn } from '../observe.js';
import { openOffice } from './office.js';

const USER = 'user1@tapkey.com';

/** The first list that a manual prints after a heading. */
function example(manual, heading) {
  const text = readFileSync(referencePath('tapkey', `manual-${manual}.txt`), 'utf8');
  return JSON.parse(/200 OK\s+(\[\n.*?\n\s*\}\n\])/s.exec(text.slice(text.indexOf(heading)))[1]);
}

/** Answers lists by the last part of their path, and every other list with no rows. */
async function openWith(lists) {
  const world = await openOffice();
  world.served.intercept = ({ path, query }, purpose) => {
    const rows = (lists[path.split('/').at(-1)] ?? []).slice(Number(query.get('$skip')));
    return purpose === 'login' ? undefined : { status: 200, body: JSON.stringify(rows) };
  };
  return world;
}

describeWithReferences("the examples in Tapkey's manuals", () => {
  const openContacts = (manual, dryRun) => {
    const grants = example(manual, 'Get Grants for Contact');
    return openWith({
      Contacts: example(manual, 'Get List of Contacts'),
      BoundLocks: grants.map(({ boundLock }) => boundLock),
      Grants: grants,
      RevokeGrants: example(manual, 'Exemplary Response').map((result) => ({ ...result, dryRun })),
    });
  };
  const withoutGrants = { contacts: { [USER]: {} } };

  it.each(['contacts', 'contacts-older'])('plans a revocation from those on %s', async (manual) => {
    const plan = await (await openContacts(manual, true)).plan(withoutGrants, { adopt: true });
    expect(impactIn(plan)).toEqual([`lost ${USER} Entrance Door`]);
    expect(messagesIn(plan.warnings)).not.toContain('unknown');
  });

  it('stops where a dry run answers that it was real', async () => {
    const world = await openContacts('contacts', false);
    await expect(world.plan(withoutGrants, { adopt: true })).rejects.toThrow(
      'says that it revoked',
    );
  });

  it('reads a group that shares its id with a lock, and a lock with two memberships', async () => {
    const grants = example('lock-groups', 'Get Grants for Lock Group');
    const world = await openWith({
      Contacts: grants.map(({ contact }) => contact),
      BoundLocks: [
        { id: '1', title: 'Gate' },
        { id: '2', title: 'Lobby' },
      ],
      LockGroups: example('lock-groups', 'Get List of Lock Groups'),
      Memberships: example('lock-groups', 'Get List of Lock Group Memberships'),
      Grants: grants,
    });
    const source = {
      lockGroups: { 'Office Building': { locks: ['Lobby'] } },
      grants: [{ contact: USER, lockGroup: 'Office Building' }],
    };
    expect(changesIn(await world.plan(source, { adopt: true }))).toEqual([
      'adopt lockGroups.Office Building',
    ]);
    expect((await world.access(source)).holdings).toMatchObject([{ who: USER, target: 'Lobby' }]);
  });
});
