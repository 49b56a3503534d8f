export const OWNER_ID = '1';

/** What a grant can point at. Locks and groups share one range of ids. */
interface TargetFields {
  readonly id: string;
  readonly physicalLockId: string;
  title: string;
  description: string | null;
  active: boolean;
  rclSerialNo: number;
  rclDate: string | null;
}

export interface Lock extends TargetFields {
  readonly targetType: 'Lock';
  /** Old firmware can neither join a group nor enforce a schedule. */
  readonly oldFirmware: boolean;
  lastSeenRclSerialNo: number | null;
  lastSeenRclUpdateDate: string | null;
}

export interface LockGroup extends TargetFields {
  readonly targetType: 'Group';
}

export type Target = Lock | LockGroup;

export interface Membership {
  readonly id: string;
  readonly lockGroupId: string;
  readonly boundLockId: string;
  readonly joinStartDate: string;
  joinCompletedDate: string | null;
  leaveStartDate: string | null;
  leaveCompletedDate: string | null;
  lastSeenRclSerialNo: number | null;
  lastSeenRclUpdateDate: string | null;
}

export interface Contact {
  readonly id: string;
  readonly ipId: string;
  readonly identifier: string;
  readonly ipUserId: string | null;
  title: string | null;
  comment: string | null;
  /** False once deleted. Old grants still show the contact. */
  isActive: boolean;
}

export interface Card {
  readonly id: string;
  readonly label: string;
  title: string | null;
  isActive: boolean;
  readonly nofGrantsCapacity: number;
}

export type GrantState = 'Ok' | 'Expired' | 'RevocationPending' | 'Revoked';

export interface Limits {
  validFrom: string | null;
  validBefore: string | null;
  timeRestrictionIcal: string | null;
}

export interface Grant extends Limits {
  readonly id: string;
  readonly boundLockId: string;
  readonly contactId: string | null;
  readonly boundCardId: string | null;
  state: GrantState;
  active: boolean;
}

export interface Permission {
  readonly id: string;
  readonly ownerAccountId: string;
  readonly contactId: string;
  readonly role: 'Owner' | 'Admin';
}

export interface IpUser {
  readonly id: string;
  readonly ipId: string;
  readonly ipUserId: string;
  readonly identifier: string | null;
  readonly status: 'Normal';
}

export interface LogEntry {
  readonly id: string;
  readonly entryNo: number;
  readonly lockTimestamp: string;
  readonly receivedAt: string;
  readonly boundLockId: string;
  readonly contactId: string | null;
  readonly boundCardId: string | null;
  readonly logType: 'Command';
  readonly command: 'TriggerLock';
}

export function stateOf(membership: Membership): string {
  if (membership.leaveCompletedDate) return 'Unjoined';
  if (membership.leaveStartDate) return 'UnjoinPending';
  return membership.joinCompletedDate ? 'Joined' : 'JoinPending';
}

/** Records filed under a key, in the order added. */
export class Index<Item> {
  readonly #items = new Map<string, Item[]>();

  get(key: string): readonly Item[] {
    return this.#items.get(key) ?? [];
  }

  add(key: string, item: Item): void {
    const items = this.#items.get(key);
    if (items) items.push(item);
    else this.#items.set(key, [item]);
  }
}
