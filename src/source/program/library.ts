import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

let folder: string | undefined;

/** The package's `dist`, or its `src` when running from source. */
export function libraryFolder(): string {
  if (folder) return folder;
  folder = dirname(fileURLToPath(import.meta.url));
  while (dirname(folder) !== folder && !existsSync(join(folder, '..', 'package.json'))) {
    folder = dirname(folder);
  }
  return folder;
}

/** Lets a program import the library that belongs to this binary, with nothing installed. */
export function libraryAliases(library = libraryFolder()): Record<string, string> {
  const entries = basename(library) === 'src' ? sourceEntries(library) : builtEntries(library);
  const aliases = entries.map(([name, file]): [string, string] => [
    name === 'index' ? 'grantline' : `grantline/${name}`,
    join(library, file),
  ]);
  const constructs = dirname(createRequire(import.meta.url).resolve('constructs/package.json'));
  return { ...Object.fromEntries(aliases), constructs };
}

type Entry = [subpath: string, file: string];

function builtEntries(dist: string): Entry[] {
  const files = readdirSync(dist).filter((file) => file.endsWith('.js'));
  return files.map((file) => [basename(file, '.js'), file]);
}

function sourceEntries(src: string): Entry[] {
  const vendors = readdirSync(join(src, 'providers'));
  return [
    ['index', 'index.ts'],
    ['terraform', 'terraform/index.ts'],
    ...vendors.map((vendor): Entry => [vendor, `providers/${vendor}/constructs.ts`]),
  ];
}
