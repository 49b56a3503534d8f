import type { Kind, State } from '../../../contract/kind.js';

export type LockFields = { readonly printedId?: string; readonly enforcesSchedules: boolean };
export type CardFields = { readonly capacity?: number };

export const locks: Kind<LockFields> = {
  name: 'locks',
  noun: 'lock',
  isTarget: true,
  form: 'lookup',
};

/** Named by the label printed on them, which unlike their title nobody can edit. */
export const cards: Kind<CardFields> = { name: 'cards', noun: 'card', form: 'lookup' };

export function enforcesHours(lock: string, look: State['get']): boolean {
  return look(locks, lock)?.fields.enforcesSchedules ?? true;
}

/** The id printed on a lock or a flinkey box, such as `C1-08-F0-94`. */
export function printedId(physicalLockId: string): string {
  // The first two bytes give the length, though not on every lock.
  const bytes = Buffer.from(physicalLockId, 'base64').subarray(2);
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0').toUpperCase()).join('-');
}
