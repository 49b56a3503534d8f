import { describe, expect, it } from 'vitest';
import { changesIn, impactIn } from '../../support/world.js';
import { messagesIn } from '../observe.js';
import { ADA, openOffice, withAda } from './office.js';

const LAB = { contact: ADA, lock: 'Lab' };
const activeContacts = ({ people }) =>
  [...people.contacts.values()].filter(({ isActive }) => isActive);

describe('Tapkey contacts', () => {
  it('compares identifiers without case', async () => {
    const world = await openOffice();
    await world.reach({
      contacts: { 'Ada@Example.com': {} },
      grants: [{ ...LAB, contact: 'ADA@example.com' }],
    });
    expect((await world.plan(withAda([LAB]))).changes).toEqual([]);
    await expect(
      (await openOffice()).validate({ contacts: { 'Ada@Example.com': {}, [ADA]: {} } }),
    ).rejects.toThrow('already declared');
  });

  it('keeps an omitted comment and clears a null one, marker intact', async () => {
    const world = await openOffice();
    const ada = (fields) => ({ contacts: { [ADA]: fields } });
    const live = () => world.standIn.people.findContact({ identifier: ADA });
    await world.reach(ada({ title: 'Ada', comment: 'Desk 4\n' }));
    await world.reach(ada({ title: '' }));
    expect(live()).toMatchObject({ title: null, comment: 'Desk 4 [grantline:acme]' });
    await world.reach(ada({ comment: null }));
    expect(live().comment).toBe('[grantline:acme]');
  });

  it('refuses to rename a contact', async () => {
    const world = await openOffice();
    await world.reach(withAda([]));
    const renamed = { contacts: { 'lindqvist@example.com': { previously: [ADA] } } };
    await expect(world.plan(renamed)).rejects.toThrow('Remove "previously"');
  });

  it("tells an identity provider's users from Tapkey's own", async () => {
    const world = await openOffice({ bare: true });
    const names = [ADA, `acme-sso/${ADA}`, 'acme-sso#ada', 'acme-sso#bob'];
    await world.reach({ contacts: Object.fromEntries(names.map((name) => [name, {}])) });
    expect(activeContacts(world.standIn)).toHaveLength(2 + names.length);
  });

  it('finishes a contact whose marker never arrived', async () => {
    const world = await openOffice({ bare: true });
    const source = { contacts: { 'acme-sso#ada': { title: 'Ada' } } };
    world.served.intercept = ({ method }) => (method === 'PATCH' ? { status: 403 } : undefined);
    expect((await world.change(source)).outcome.succeeded).toBe(false);
    world.served.intercept = undefined;
    const { plan } = await world.reach(source);
    expect(messagesIn(plan.warnings)).toContain('"acme-sso#ada" exists already');
    expect(activeContacts(world.standIn).filter(({ ipUserId }) => ipUserId)).toMatchObject([
      { title: 'Ada', comment: '[grantline:acme]' },
    ]);
  });

  it.each(['orphan', 'refuse'])(
    'revokes before deleting, where Tapkey would %s',
    async (contactDeletion) => {
      const world = await openOffice({ bare: true, contactDeletion });
      await world.reach(withAda([LAB]));
      await world.reach({});
      expect(world.standIn.openings()).toEqual([]);
    },
  );

  it('revokes a key that outlived its contact in the console', async () => {
    const world = await openOffice({ bare: true });
    await world.reach(withAda([LAB]));
    world.standIn.people.findContact({ identifier: ADA }).isActive = false;
    expect(impactIn(await world.plan({}))).toEqual([`lost ${ADA} Lab`]);

    const { plan } = await world.reach(withAda([LAB]));
    expect(changesIn(plan)).toEqual([
      `create contacts.${ADA}`,
      `create grants.${ADA} on lock Lab`,
      `delete grants.${ADA} (deleted) on lock Lab`,
    ]);
    expect(world.standIn.openings()).toHaveLength(1);
  });
});

it('applies a saved plan to no other owner account', async () => {
  const world = await openOffice();
  const saved = await world.savePlan(withAda([]), {
    connection: { ownerAccountId: { env: 'OWNER' } },
    env: { OWNER: '1' },
  });
  world.served.intercept = ({ path }) =>
    path.includes('/Owners/2/') ? { status: 200, body: '[]' } : undefined;
  const { plan } = await world.applySaved(saved, { env: { OWNER: '2' } });
  expect(messagesIn(plan.blockers)).toContain('points to another system');
  expect(world.writes()).toEqual([]);
});

describe('Tapkey administrators', () => {
  const administrators = [{ contact: ADA }];

  it('adds and removes a co-administrator', async () => {
    const world = await openOffice();
    const added = await world.reach(withAda([], { administrators }));
    expect(impactIn(added.plan)).toEqual([`gained ${ADA} administration`]);
    await world.reach({});
    expect(world.standIn.people.permissions.size).toBe(2);
  });

  it("stops a plan that removes the pipeline's own rights", async () => {
    const world = await openOffice();
    const contacts = { [world.standIn.serviceAccount.identifier]: {} };
    const plan = await world.plan({ contacts }, { adopt: true, allow: ['mass-revocation'] });
    expect(plan.blockers).toMatchObject([{ guard: 'lock-out' }]);
  });

  it('never changes the owner', async () => {
    const world = await openOffice();
    const contacts = { 'owner@example.com': {} };
    expect(changesIn(await world.plan({ contacts }, { adopt: true }))).toEqual([
      'adopt contacts.owner@example.com',
    ]);
    const demoted = { contacts, administrators: [{ contact: 'owner@example.com' }] };
    await expect(world.plan(demoted, { adopt: true })).rejects.toThrow('owns the account');
  });

  it('works without their scope, unless some are declared', async () => {
    const world = await openOffice();
    const connection = {
      scopes: ['read:core:entities', 'write:core:entities', 'read:grants', 'write:grants'],
    };
    await world.reach(withAda([LAB]), { connection });
    await world.reach(withAda([]), { connection });
    await expect(world.plan(withAda([], { administrators }), { connection })).rejects.toThrow(
      'connection.scopes',
    );
  });
});
