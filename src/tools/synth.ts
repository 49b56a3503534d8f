import { resolve } from 'node:path';
import { createJiti } from 'jiti';
import { libraryAliases } from '../source/program/library.js';

// Runs a CDKTF program against this checkout's library, so that nothing has to be built first.
const [, , entry] = process.argv;
if (!entry) throw new Error('Name the program to synthesize.');
await createJiti(import.meta.url, { alias: libraryAliases() }).import(resolve(entry));
