import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { stringify } from 'yaml';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BINARY = join(ROOT, 'dist/grantline.js');

/** Starts the built binary with only the given variables. `done` gives its status and output. */
export function startGrantline(args, { env = {}, cwd = ROOT } = {}) {
  const child = spawn(process.execPath, [BINARY, ...args], {
    cwd,
    env: {
      PATH: process.env.PATH,
      GRANTLINE_LOOPBACK_ONLY: '1',
      GRANTLINE_BACKOFF_MS: '1',
      ...env,
    },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = new Promise((resolve) =>
    child.on('close', (status, signal) => resolve(status ?? signal)),
  );
  const done = Promise.all([exited, text(child.stdout), text(child.stderr)]);
  return { child, done: done.then(([status, stdout, stderr]) => ({ status, stdout, stderr })) };
}

export const grantline = (args, options?) => startGrantline(args, options).done;

/** A folder that lasts for one test. A file that is not given as text is written as YAML. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'grantline-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), typeof content === 'string' ? content : stringify(content));
  }
  return folder;
}
