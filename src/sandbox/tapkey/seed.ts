import { EMPLOYEES } from '../company.js';
import type { Account } from './account.js';
import type { Contact } from './records.js';

/** The flinkey box printed C1-08-F0-94. */
const BOX_ID = 'BADBCPCU';

const CONTRACTORS = [
  { identifier: 'cleaning@sparkle.example', title: 'Cleaning crew', locks: ['Entrance', 'Lab'] },
  { identifier: 'courier@parcels.example', title: 'Courier', locks: ['Entrance'] },
  { identifier: 'service@coolair.example', title: 'Cooling', locks: ['Server room', 'Workshop'] },
];

/** Sets up Acme's office and returns the contact of the client's service account. */
export function seed(account: Account): Contact {
  const { premises, people, options } = account;
  for (const title of ['Entrance', 'Lab', 'Server room']) premises.addLock(title);
  premises.addLock('Workshop', { physicalLockId: BOX_ID });
  premises.addLock('Archive', { oldFirmware: true });
  premises.addCard('TK-0001', 'Visitor 1');
  premises.addCard('TK-0002', 'Visitor 2');
  premises.addCard('TK-0003', 'Night guard');

  people.identityProviders.set('acme-sso', new Map());
  for (const { username, email } of EMPLOYEES) people.addIpUser('acme-sso', username, email);

  const owner = people.addContact({ identifier: 'owner@example.com', title: 'Account owner' });
  const serviceAccount = people.addContact({
    identifier: `${options.clientId}@iam.serviceaccount.tapkey.com`,
    title: 'Pipeline',
  });
  people.addPermission(owner.id, 'Owner');
  people.addPermission(serviceAccount.id, 'Admin');

  if (!options.bare) seedContractors(account);
  return serviceAccount;
}

function seedContractors(account: Account): void {
  const { premises, people, grants } = account;
  const locks = [...premises.locks.values()];
  for (const { locks: titles, ...fields } of CONTRACTORS) {
    const contactId = people.addContact(fields).id;
    for (const lock of locks.filter(({ title }) => titles.includes(title))) {
      grants.add({ boundLockId: lock.id, contactId });
      account.recordUnlock(lock.id, { contactId }, '2025-01-06T06:30:00.000Z');
    }
  }
  // The contractors' keys predate every entry, so the next revocation pushes them out.
  for (const lock of locks) grants.revocationList(lock.id, 'phones').fill();
}
