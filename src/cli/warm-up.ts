import { setFlagsFromString } from 'node:v8';

/**
 * Most commands end before optimised code has repaid its compiling, which on a pipeline's two cores
 * competes with the work itself. So only what runs for long is optimised. Other versions of V8 have
 * other flags, and complain of these.
 */
export function optimiseLater(): void {
  if (!process.versions.v8.startsWith('11.')) return;
  setFlagsFromString('--interrupt-budget=1500000');
  setFlagsFromString('--wasm-tiering-budget=2000000000');
}
