import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createJiti } from 'jiti';
import { libraryAliases } from '../source/program/library.js';

// Runs a CDKTF program against this checkout's build, as if the package were installed.
const [, , entry] = process.argv;
if (!entry) throw new Error('Name the program to synthesize.');
const alias = libraryAliases(fileURLToPath(new URL('../../dist', import.meta.url)));
await createJiti(import.meta.url, { alias }).import(resolve(entry));
