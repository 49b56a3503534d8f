import { randomInt } from 'node:crypto';
import { invalid } from './wire.js';

const RUNS = ['01234567890', '09876543210'];

export function randomPin(): string {
  const pin = String(randomInt(1_000_000)).padStart(6, '0');
  return isWeak(pin) ? randomPin() : pin;
}

/** Legacy four-digit PINs are exempt from the strength rules. */
export function checkedPin(pin: string, field: string, lengths: readonly number[]): string {
  if (!/^\d+$/.test(pin)) invalid([field, 'not_a_number']);
  if (!lengths.includes(pin.length)) invalid([field, 'wrong_length']);
  if (pin.length > 4 && isWeak(pin)) invalid([field, 'low_entropy']);
  return pin;
}

function isWeak(pin: string): boolean {
  return new Set(pin).size === 1 || RUNS.some((run) => run.includes(pin));
}
