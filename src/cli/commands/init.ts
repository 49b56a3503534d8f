import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { GrantlineError } from '../../contract/errors.js';
import { listed } from '../../contract/wording.js';
import { topLevelFields } from '../../desired/schema.js';
import { writeFiles } from '../../import/write-files.js';
import { starterOf, type StarterOptions } from '../../init/starter.js';
import { plain } from '../../report/plain.js';
import { EXIT } from '../exit.js';
import { print } from '../terminal.js';

export function run(folder: string, flags: Partial<StarterOptions> & { force?: boolean }): number {
  const project = flags.project ?? projectNamedAfter(folder);
  const refusal = topLevelFields.project.safeParse(project).error?.issues[0];
  if (refusal) throw new GrantlineError(`--project: ${refusal.message}`);

  const { files, scaffolding, source } = starterOf({ ...flags, project });
  const missing = [...scaffolding].filter(([file]) => !existsSync(join(folder, file)));
  const all = new Map([...files, ...missing]);
  writeFiles(all, folder, flags.force ?? false);

  const lines = [
    `Wrote ${listed([...all.keys()], 10)}.`,
    '',
    `Try it${folder === '.' ? '' : ` in ${folder}`}, with no account:`,
    `  grantline sandbox -- grantline apply${source === '.' ? '' : ` ${source}`} --yes`,
    '',
    'Editors and pipelines look for Grantline in node_modules, so install it there too.',
  ];
  print(`${lines.map(plain).join('\n')}\n`);
  return EXIT.done;
}

function projectNamedAfter(folder: string): string {
  const words = basename(resolve(folder))
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  return words?.join('-').slice(0, 63) ?? 'access';
}
