import { found, refusal } from './errors.js';
import type { TapkeyOptions } from './options.js';
import {
  Index,
  type Card,
  type Lock,
  type LockGroup,
  type Membership,
  type Target,
} from './records.js';

/** Locks, lock groups and cards. */
export class Premises {
  readonly locks = new Map<string, Lock>();
  /** Deleted groups stay, with `active` false. */
  readonly groups = new Map<string, LockGroup>();
  readonly memberships = new Map<string, Membership>();
  readonly membershipsByGroup = new Index<Membership>();
  readonly membershipsByLock = new Index<Membership>();
  readonly cards = new Map<string, Card>();
  readonly #options: TapkeyOptions;
  #lastTargetId = 0;

  constructor(options: TapkeyOptions) {
    this.#options = options;
  }

  lock(id: string): Lock {
    return found(this.locks.get(id), 'bound lock');
  }

  group(id: string): LockGroup {
    const group = this.groups.get(id);
    return found(group?.active ? group : undefined, 'lock group');
  }

  target(id: string): Target {
    return this.groups.get(id) ?? this.lock(id);
  }

  card(id: string): Card {
    return found(this.cards.get(id), 'bound card');
  }

  addLock(title: string, hardware: { physicalLockId?: string; oldFirmware?: boolean } = {}): Lock {
    const lock: Lock = {
      ...this.#newTarget(title, null),
      targetType: 'Lock',
      oldFirmware: false,
      lastSeenRclSerialNo: null,
      lastSeenRclUpdateDate: null,
      ...hardware,
    };
    this.locks.set(lock.id, lock);
    return lock;
  }

  addGroup(title: string, description: string | null = null): LockGroup {
    const group: LockGroup = { ...this.#newTarget(title, description), targetType: 'Group' };
    this.groups.set(group.id, group);
    return group;
  }

  addCard(label: string, title: string | null = null): Card {
    const id = String(this.cards.size + 1);
    const card = { id, label, title, isActive: true, nofGrantsCapacity: 12 };
    this.cards.set(id, card);
    return card;
  }

  join(lockGroupId: string, boundLockId: string): Membership {
    const { rejoinWhileLeaving, maxGroupsPerLock, now } = this.#options;
    this.group(lockGroupId);
    if (this.lock(boundLockId).oldFirmware) {
      throw refusal(400, "the lock's protocol version is too old");
    }
    const current = this.membershipsByLock
      .get(boundLockId)
      .filter((other) => !(rejoinWhileLeaving ? other.leaveStartDate : other.leaveCompletedDate));
    if (current.some((other) => other.lockGroupId === lockGroupId)) {
      throw refusal(400, 'lock is already member of this group');
    }
    if (current.length >= maxGroupsPerLock) {
      throw refusal(
        400,
        `this lock is already member of ${current.length} groups and therefore cannot join another group`,
      );
    }

    const membership = {
      id: String(this.memberships.size + 1),
      lockGroupId,
      boundLockId,
      joinStartDate: now().toISOString(),
      joinCompletedDate: null,
      leaveStartDate: null,
      leaveCompletedDate: null,
      lastSeenRclSerialNo: null,
      lastSeenRclUpdateDate: null,
    };
    this.memberships.set(membership.id, membership);
    this.membershipsByGroup.add(lockGroupId, membership);
    this.membershipsByLock.add(boundLockId, membership);
    return membership;
  }

  leave(membership: Membership): void {
    membership.leaveStartDate ??= this.#options.now().toISOString();
  }

  /** The locks that obey a target's keys today, or that will once every lock has synced. */
  locksOf(target: Target, when: 'now' | 'synced'): Lock[] {
    if (target.targetType === 'Lock') return [target];
    const members = this.membershipsByGroup
      .get(target.id)
      .filter(({ joinCompletedDate, leaveStartDate, leaveCompletedDate }) =>
        when === 'now' ? joinCompletedDate && !leaveCompletedDate : !leaveStartDate,
      );
    return [...new Set(members.map(({ boundLockId }) => this.lock(boundLockId)))];
  }

  /** Completes a lock's joins and leaves, and gives it the current revocation lists. */
  sync(lock: Lock): void {
    const now = this.#options.now().toISOString();
    lock.lastSeenRclSerialNo = lock.rclSerialNo;
    lock.lastSeenRclUpdateDate = now;
    for (const membership of this.membershipsByLock.get(lock.id)) {
      if (membership.leaveCompletedDate) continue;
      membership.joinCompletedDate ??= now;
      if (membership.leaveStartDate) membership.leaveCompletedDate = now;
      membership.lastSeenRclSerialNo = this.target(membership.lockGroupId).rclSerialNo;
      membership.lastSeenRclUpdateDate = now;
    }
  }

  #newTarget(title: string, description: string | null) {
    const id = ++this.#lastTargetId;
    const physicalId = Buffer.from([4, 0, 0, 0, 0, 0]);
    physicalId.writeUInt32BE(0xe1070000 + id, 2);
    return {
      id: String(id),
      physicalLockId: physicalId.toString('base64'),
      title,
      description,
      active: true,
      rclSerialNo: 1,
      rclDate: null,
    };
  }
}
