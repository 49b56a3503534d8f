import type { Account } from './account.js';
import {
  OWNER_ID,
  stateOf,
  type Card,
  type Contact,
  type Grant,
  type Lock,
  type LockGroup,
  type Membership,
  type Target,
} from './records.js';

const BIND_DATE = '2022-03-01T09:00:00.000Z';
const LOCK_TYPE = {
  id: 'TK.Td30',
  manufacturerId: 1,
  modelName: 'Td30',
  supportedTechnologies: ['nfc', 'ble'],
};

export function contactView({ isActive, ...contact }: Contact) {
  return { ...contact, ownerId: OWNER_ID, email: contact.identifier };
}

export function cardView(card: Card) {
  const uid = Buffer.from(card.id.padStart(7, '0')).toString('base64');
  return {
    ...card,
    ownerAccountId: OWNER_ID,
    physicalCardId: uid,
    uid,
    bindDate: BIND_DATE,
    unbindDate: null,
  };
}

export function lockView({ premises }: Account, lock: Lock, expand: readonly string[]) {
  const { oldFirmware, ...fields } = lock;
  return {
    ...fields,
    ownerAccountId: OWNER_ID,
    lockTypeId: LOCK_TYPE.id,
    lockType: LOCK_TYPE,
    bindDate: BIND_DATE,
    unbindDate: null,
    supportedFeatures: expand.includes('supportedFeatures') ? features(!oldFirmware) : null,
    membershipStatistics: expand.includes('membershipStatistics')
      ? statistics(premises.membershipsByLock.get(lock.id))
      : null,
    healthStatuses: expand.includes('healthStatuses') ? [] : null,
  };
}

/** Reads leave out two fields that the replies to writes have. */
export function groupView({ premises }: Account, group: LockGroup, expand: readonly string[]) {
  const memberships = premises.membershipsByGroup.get(group.id);
  return {
    ...group,
    physicalLockId: null,
    rclSerialNo: null,
    ...(expand.includes('supportedFeatures') && { supportedFeatures: features(true) }),
    ...(expand.includes('statistics') && { statistics: statistics(memberships) }),
  };
}

export function membershipView({ premises }: Account, membership: Membership, expand: string[]) {
  const nested = (property: string, id: string) => {
    if (!expand.includes(property)) return null;
    const target = premises.target(id);
    const { active, rclSerialNo, rclDate } = target;
    return { ...targetView(target), active, rclSerialNo, rclDate };
  };
  return {
    ...membership,
    boundLock: nested('boundLock', membership.boundLockId),
    lockGroup: nested('lockGroup', membership.lockGroupId),
  };
}

export function grantView({ people, premises }: Account, grant: Grant) {
  const contact = people.contacts.get(grant.contactId ?? '');
  const card = premises.cards.get(grant.boundCardId ?? '');
  return {
    ...grant,
    contact: contact
      ? { ...contactView(contact), ipUserName: contact.identifier, isActive: contact.isActive }
      : null,
    boundCard: card ? cardView(card) : null,
    boundLock: targetView(premises.target(grant.boundLockId)),
    owner: null,
    customPayload: null,
  };
}

/** The replies about one contact nest less of the contact, and a lock without its `targetType`. */
export function contactGrantView(account: Account, grant: Grant) {
  const view = grantView(account, grant);
  const contact = account.people.contacts.get(grant.contactId ?? '');
  const { targetType, ...lock } = view.boundLock;
  return {
    ...view,
    contact: contact ? contactView(contact) : null,
    boundLock: targetType === 'Lock' ? lock : view.boundLock,
  };
}

function targetView({ targetType, id, physicalLockId, title, description }: Target) {
  return { targetType, id, physicalLockId, title, description };
}

function features(supportsIcal: boolean) {
  // Assumed: the vendor shows no value other than `Supported`.
  return { timeRestrictionIcalSupport: supportsIcal ? 'Supported' : 'NotSupported' };
}

function statistics(memberships: readonly Membership[]) {
  const counts = new Map<string, number>();
  for (const state of memberships.map(stateOf)) counts.set(state, (counts.get(state) ?? 0) + 1);
  return { ByState: Array.from(counts, ([State, Count]) => ({ State, Count })) };
}
