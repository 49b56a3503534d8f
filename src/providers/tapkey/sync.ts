import { listed } from '../../contract/wording.js';
import type * as wire from './api/wire.js';
import type { Inventory } from './inventory.js';
import type { Settings } from './settings.js';

/** Erasing the key from a card in hand spares the locks' revocation lists. */
export function isErasedFromCard(grant: wire.Grant, inventory: Inventory, settings: Settings) {
  if (!grant.boundCardId) return false;
  return !settings.lostCards?.includes(inventory.cardLabel(grant.boundCardId));
}

/** The locks, or the card, that must sync before a revoked key stops working. */
export function awaitedBy(grant: wire.Grant, inventory: Inventory, settings: Settings): string[] {
  const card = isErasedFromCard(grant, inventory, settings) && inventory.accountOf(grant);
  return card ? [card] : inventory.locksOf(grant);
}

/** `Lab and Entrance have synced`, with no device left out, as somebody has to visit each. */
export function haveSynced(devices: readonly string[]): string {
  return `${listed(devices, Infinity)} ${devices.length === 1 ? 'has' : 'have'} synced`;
}
