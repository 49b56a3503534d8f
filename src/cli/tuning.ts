import { setFlagsFromString } from 'node:v8';

/** V8 expects a process that runs for long. Its other versions have other flags, and refuse these. */
export function tuneForShortRun(): void {
  if (!process.versions.v8.startsWith('11.')) return;
  // Most commands end before optimised code repays its compiling, which competes for two cores.
  setFlagsFromString('--interrupt-budget=1500000');
  setFlagsFromString('--wasm-tiering-budget=2000000000');
  // On a virtual machine, touching fresh memory costs more than collecting the old more often.
  setFlagsFromString('--semi-space-growth-factor=1');
}
