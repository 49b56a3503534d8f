import { ADA, BOB, openOffice } from './office.js';
import { oracle } from './oracle.js';

const CHEN = 'acme-sso#chen';
const scope = { cards: ['TK-0001'] };
const hours = {
  schedule: { days: ['mon', 'fri'], from: '08:00', until: '18:00' },
  timeZone: 'Europe/Berlin',
};

const system = {
  scope,
  contacts: { [ADA]: { title: 'Ada', comment: 'Desk 4' }, [BOB]: {} },
  lockGroups: { Floor: { description: 'Upstairs', locks: ['Lab', 'Server room'] } },
  grants: [
    { contact: ADA, lockGroup: 'Floor' },
    { contact: BOB, lock: 'Entrance', ...hours },
    { card: 'TK-0001', lock: 'Entrance' },
  ],
  administrators: [{ contact: ADA }],
};

const changed = {
  ...system,
  contacts: { ...system.contacts, [CHEN]: { title: 'Chen' } },
  lockGroups: { Floor: { description: 'Upstairs', locks: ['Lab'] } },
  grants: [
    system.grants[0],
    { contact: BOB, lock: 'Entrance' },
    system.grants[2],
    { contact: CHEN, lockGroup: 'Floor' },
  ],
};

const withoutIds = ({ id, ...record }) => record;
const withoutGrantId = ({ grantId, ...opening }) => opening;
const sorted = (records) => records.map((record) => JSON.stringify(record)).sort();
const activeContacts = ({ people }) =>
  [...people.contacts.values()].filter(({ isActive }) => isActive);
const activeGroups = ({ premises }) => [...premises.groups.values()].filter(({ active }) => active);
const contactOf = ({ people }, identifier) => people.findContact({ identifier });
const grantOf = (tapkey, who) => tapkey.grants.byContact.get(contactOf(tapkey, who).id)[0];

function snapshot(tapkey) {
  const { premises, people } = tapkey;
  const locksOf = (group) =>
    premises
      .locksOf(group, 'synced')
      .map(({ title }) => title)
      .sort();
  return sorted([
    ...activeContacts(tapkey).map(withoutIds),
    ...activeGroups(tapkey).map((group) => [group.title, group.description, locksOf(group)]),
    ...tapkey.openings().map(withoutGrantId),
    ...[...people.permissions.values()].map(({ contactId, role }) => [
      people.contact(contactId).identifier,
      role,
    ]),
  ]);
}

const crowd = Array.from({ length: 7 }, (_, index) => `temp${index}@example.com`);

export const fixture = {
  open: openOffice,
  system,
  changed,
  empty: { scope },
  oracle,
  snapshot,
  foreign: (tapkey) => snapshot(tapkey).filter((record) => /\.example"|owner@|@iam\./.test(record)),
  edits: {
    title: ({ contacts }) => (contacts[ADA].title = 'Ada L.'),
    comment: ({ contacts }) => (contacts[ADA].comment = null),
    description: ({ lockGroups }) => (lockGroups.Floor.description = 'Second floor'),
    locks: ({ lockGroups }) => (lockGroups.Floor.locks = ['Lab', 'Workshop']),
    holder: ({ grants }) => (grants[0].contact = BOB),
    lock: ({ grants }) => (grants[2].lock = 'Lab'),
    validFrom: ({ grants }) => (grants[0].validFrom = '2031-01-01'),
    validBefore: ({ grants }) => (grants[2].validBefore = '2032-01-01'),
    until: ({ grants }) => (grants[1].until = '2031-12-31'),
    schedule: ({ grants }) => (grants[1].schedule.until = '00:00'),
    timeZone: ({ grants }) => (grants[1].timeZone = 'Europe/Lisbon'),
    administrators: ({ administrators }) => (administrators[0].contact = BOB),
  },
  renames: {
    'a lock group'(copy) {
      copy.lockGroups = { Loft: { ...copy.lockGroups.Floor, previously: ['Floor'] } };
      copy.grants[0].lockGroup = 'Loft';
    },
  },
  drifts: {
    'a title': (tapkey) => (contactOf(tapkey, ADA).title = 'Someone'),
    'a revoked grant': (tapkey) => tapkey.grants.revoke(grantOf(tapkey, ADA)),
    'lifted hours': (tapkey) => (grantOf(tapkey, BOB).timeRestrictionIcal = null),
    'a deleted contact': (tapkey) => (contactOf(tapkey, BOB).isActive = false),
    'an added lock': (tapkey) =>
      tapkey.premises.join(activeGroups(tapkey)[0].id, tapkey.lockTitled('Entrance').id),
    'an added administrator': (tapkey) =>
      tapkey.people.addPermission(contactOf(tapkey, BOB).id, 'Admin'),
    'a deleted group'(tapkey) {
      tapkey.grants.revoke(grantOf(tapkey, ADA));
      activeGroups(tapkey)[0].active = false;
    },
  },
  large: {
    options: { pageCap: 3 },
    system: {
      contacts: Object.fromEntries(crowd.map((contact) => [contact, {}])),
      lockGroups: { All: { locks: ['Entrance', 'Lab', 'Server room', 'Workshop'] } },
      grants: crowd.map((contact) => ({ contact, lockGroup: 'All' })),
    },
  },
  unmark(tapkey) {
    const unmarked = (text) => text?.replace(/ ?\[grantline:acme\]$/, '') ?? null;
    for (const contact of activeContacts(tapkey)) contact.comment = unmarked(contact.comment);
    for (const group of activeGroups(tapkey)) group.description = unmarked(group.description);
  },
};
