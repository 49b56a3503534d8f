import { describe, expect, it } from 'vitest';
import { validate } from '../../../src/index.js';
import { ADA, changesOf, impactOf, office, openOffice, withAda } from './office.js';

const LAB = { contact: ADA, lock: 'Lab' };
const activeContacts = ({ people }) =>
  [...people.contacts.values()].filter(({ isActive }) => isActive);

describe('Tapkey contacts', () => {
  it('compares identifiers without case', async () => {
    const world = await openOffice();
    await world.settle(
      office({
        contacts: { 'Ada@Example.com': {} },
        grants: [{ ...LAB, contact: 'ADA@example.com' }],
      }),
    );
    expect((await world.plan(withAda([LAB]))).changes).toEqual([]);
    await expect(
      validate(office({ contacts: { 'Ada@Example.com': {}, [ADA]: {} } })),
    ).rejects.toThrow('already declared');
  });

  it('keeps an omitted comment and clears a null one, marker intact', async () => {
    const world = await openOffice();
    const ada = (fields) => office({ contacts: { [ADA]: fields } });
    const live = () => world.tapkey.people.findContact({ identifier: ADA });
    await world.settle(ada({ title: 'Ada', comment: 'Desk 4\n' }));
    await world.settle(ada({ title: '' }));
    expect(live()).toMatchObject({ title: null, comment: 'Desk 4 [grantline:acme]' });
    await world.settle(ada({ comment: null }));
    expect(live().comment).toBe('[grantline:acme]');
  });

  it('refuses to rename a contact', async () => {
    const world = await openOffice();
    await world.settle(withAda([]));
    const renamed = office({ contacts: { 'lindqvist@example.com': { previously: [ADA] } } });
    await expect(world.plan(renamed)).rejects.toThrow('Remove "previously"');
  });

  it("tells an identity provider's users from Tapkey's own", async () => {
    const world = await openOffice({ bare: true });
    const names = [ADA, `acme-sso/${ADA}`, 'acme-sso#ada', 'acme-sso#bob'];
    await world.settle(office({ contacts: Object.fromEntries(names.map((name) => [name, {}])) }));
    expect(activeContacts(world.tapkey)).toHaveLength(2 + names.length);
  });

  it('finishes a contact whose marker never arrived', async () => {
    const world = await openOffice({ bare: true });
    const source = office({ contacts: { 'acme-sso#ada': { title: 'Ada' } } });
    world.served.intercept = ({ method }) => (method === 'PATCH' ? { status: 403 } : undefined);
    expect((await world.apply(source)).outcome.succeeded).toBe(false);
    world.served.intercept = undefined;
    await world.settle(source);
    expect(activeContacts(world.tapkey).filter(({ ipUserId }) => ipUserId)).toMatchObject([
      { title: 'Ada', comment: '[grantline:acme]' },
    ]);
  });

  it.each(['orphan', 'refuse'])(
    'revokes before deleting, where Tapkey would %s',
    async (contactDeletion) => {
      const world = await openOffice({ bare: true, contactDeletion });
      await world.settle(withAda([LAB]));
      await world.settle(office());
      expect(world.tapkey.openings()).toEqual([]);
    },
  );

  it('revokes a key that outlived its contact in the console', async () => {
    const world = await openOffice({ bare: true });
    await world.settle(withAda([LAB]));
    world.tapkey.people.findContact({ identifier: ADA }).isActive = false;
    expect(impactOf(await world.plan(office()))).toEqual([`lost ${ADA} Lab`]);

    const { plan } = await world.settle(withAda([LAB]));
    expect(changesOf(plan)).toEqual([
      `create ${ADA}`,
      `create ${ADA} on lock Lab`,
      `delete ${ADA} (deleted) on lock Lab`,
    ]);
    expect(world.tapkey.openings()).toHaveLength(1);
  });
});

describe('Tapkey administrators', () => {
  const administrators = [{ contact: ADA }];

  it('adds and removes a co-administrator', async () => {
    const world = await openOffice();
    const added = await world.settle(withAda([], { administrators }));
    expect(impactOf(added.plan)).toEqual([`gained ${ADA} administration`]);
    await world.settle(office());
    expect(world.tapkey.people.permissions.size).toBe(2);
  });

  it("stops a plan that removes the pipeline's own rights", async () => {
    const world = await openOffice();
    const contacts = { [world.tapkey.serviceAccount.identifier]: {} };
    const plan = await world.plan(office({ contacts }), { adopt: true });
    expect(plan.blockers).toMatchObject([{ guard: 'lock-out' }]);
  });

  it('never changes the owner', async () => {
    const world = await openOffice();
    const contacts = { 'owner@example.com': {} };
    expect(changesOf(await world.plan(office({ contacts }), { adopt: true }))).toEqual([
      'adopt owner@example.com',
    ]);
    const demoted = office({ contacts, administrators: [{ contact: 'owner@example.com' }] });
    await expect(world.plan(demoted, { adopt: true })).rejects.toThrow('owns the account');
  });

  it('works without their scope, unless some are declared', async () => {
    const world = await openOffice();
    const connection = {
      scopes: ['read:core:entities', 'write:core:entities', 'read:grants', 'write:grants'],
    };
    await world.settle(withAda([LAB], { connection }));
    await world.settle(withAda([], { connection }));
    await expect(world.plan(withAda([], { connection, administrators }))).rejects.toThrow(
      'connection.scopes',
    );
  });
});
