import type { Grant } from './records.js';

/** The keys of one kind, phone or card, for one lock or group. Keys are numbered as issued. */
export class RevocationList {
  /** Oldest first. */
  readonly #valid = new Map<Grant, number>();
  #revoked: number[] = [];
  #lastKey = 0;

  constructor(readonly capacity: number) {}

  issue(grant: Grant): void {
    this.#valid.delete(grant);
    this.#valid.set(grant, ++this.#lastKey);
  }

  /** Forgets a key without listing it. */
  withdraw(grant: Grant): void {
    this.#valid.delete(grant);
  }

  /** Leaves no free entry, as years of lost phones would. */
  fill(): void {
    while (this.#revoked.length < this.capacity) this.#revoked.push(++this.#lastKey);
  }

  /** The grants that an overflow would hit: their keys predate the oldest entry that still fits. */
  sideEffectsOf(grant: Grant): Grant[] {
    if (this.#revoked.length < this.capacity) return [];
    const [oldestListed = Infinity] = this.#revokedWith(grant);
    const affected = [];
    for (const [other, key] of this.#valid) {
      if (key >= oldestListed) break;
      if (other !== grant && other.active) affected.push(other);
    }
    return affected;
  }

  revoke(grant: Grant): void {
    this.#revoked = this.#revokedWith(grant);
    this.withdraw(grant);
  }

  #revokedWith(grant: Grant): number[] {
    const key = this.#valid.get(grant);
    const keys = key === undefined ? this.#revoked : [...this.#revoked, key];
    return keys.toSorted((a, b) => a - b).slice(-this.capacity);
  }
}
