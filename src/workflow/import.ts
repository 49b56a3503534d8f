import { resolve } from 'node:path';
import { GrantlineError } from '../contract/errors.js';
import { didYouMean } from '../contract/wording.js';
import { declarableKinds } from '../desired/systems.js';
import { importSystem, type Selection } from '../import/documents.js';
import { filesOf } from '../import/files.js';
import { writeFiles } from '../import/write-files.js';
import { inspect } from '../review/inspect.js';
import { inspectOptions, openSource, type LiveOptions, type SourceInput } from './open.js';

export interface ImportOptions extends LiveOptions, Selection {
  /** The folder to write to. */
  readonly out: string;
  /** Overwrite files that are in the way. */
  readonly force?: boolean;
}

export interface Imported {
  /** Relative to `out`. */
  readonly files: readonly string[];
  readonly objects: number;
  /** What was left out, and why. */
  readonly notes: readonly string[];
}

/** Writes the live objects of a source's connections as a complete source of its own. */
export async function importPolicy(input: SourceInput, options: ImportOptions): Promise<Imported> {
  const desired = await openSource(input, options);
  const known = desired.systems.flatMap(({ provider }) =>
    declarableKinds(provider).map(({ name }) => name),
  );
  const unknown = options.kinds?.find((kind) => !known.includes(kind));
  if (unknown !== undefined)
    throw new GrantlineError(
      `No system has a kind called "${unknown}".${didYouMean(unknown, known)}`,
    );

  return inspect(desired, { ...inspectOptions(options), importing: true }, ({ systems }) => {
    const imported = new Map(
      systems.map((each) => [each.connection.system, importSystem(desired.project, each, options)]),
    );
    const folder = resolve(options.cwd ?? '.', options.out);
    const files = filesOf(desired, imported, folder);
    writeFiles(files, folder, options.force ?? false);
    return {
      files: [...files.keys()],
      objects: [...imported.values()].reduce((sum, { objects }) => sum + objects, 0),
      notes: [...imported.values()].flatMap(({ notes }) => notes),
    };
  });
}
