import { inspect } from 'node:util';
import { vi } from 'vitest';
import { reportError } from '../../src/cli/errors.js';
import { buildProgram } from '../../src/cli/program.js';

const SIGNALS = ['SIGINT', 'SIGTERM'];

/**
 * Runs a command as the binary does, but in this process, which is much quicker. The output is
 * both streams, and all that a program which logs the error would see.
 */
export async function runCommand(args, env) {
  let output = '';
  const capture = (text) => {
    output += String(text);
    return true;
  };
  const streams = [process.stdout, process.stderr];
  const spies = streams.map((stream) => vi.spyOn(stream, 'write').mockImplementation(capture));
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const listening = SIGNALS.flatMap((signal) => process.listeners(signal));
  try {
    await buildProgram().parseAsync(args, { from: 'user' });
    return { status: process.exitCode, output };
  } catch (error) {
    reportError(error);
    return { status: 1, output: output + inspect(error, { depth: null, showHidden: true }) };
  } finally {
    process.exitCode = undefined;
    // An apply's handlers last until its process ends, which this one does not.
    for (const signal of SIGNALS) {
      const added = process.listeners(signal).filter((listener) => !listening.includes(listener));
      for (const listener of added) process.off(signal, listener);
    }
    vi.unstubAllEnvs();
    for (const spy of spies) spy.mockRestore();
  }
}
