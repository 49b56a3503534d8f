import { Composer, Parser, type Document, type YAMLError } from 'yaml';
import { SourceError, type Problem } from '../contract/errors.js';
import { distinct } from '../contract/fields.js';
import type { Origins } from './origins.js';
import type { TextFile } from './text-file.js';
import { explainSyntaxError, findConflictMarker } from './yaml-mistakes.js';
import { ValueReader } from './yaml-values.js';

/** After the first few, syntax errors are mostly echoes of those. */
const MOST_SYNTAX_ERRORS = 5;

export interface ParsedFile {
  readonly file: TextFile;
  /** One value for each document that is not empty. */
  readonly documents: readonly unknown[];
  readonly mistakes: readonly Problem[];
  readonly duplicates: readonly Problem[];
}

/** Reads YAML, and so JSON too. Throws where the syntax is broken or a limit is passed. */
export function parseFile(file: TextFile, origins: Origins): ParsedFile {
  const marker = findConflictMarker(file);
  if (marker) throw new SourceError([marker]);

  const reader = new ValueReader(file, origins);
  const documents: unknown[] = [];
  for (const { contents, errors } of syntaxTrees(file.text)) {
    if (errors.length > 0) throw syntaxError(errors, file);
    const value = reader.read(contents);
    if (value !== null) documents.push(value);
  }
  return { file, documents, mistakes: reader.mistakes, duplicates: reader.duplicates };
}

/** The reader types the scalars, and checks keys in linear time, which `yaml` does not. */
function syntaxTrees(text: string): Iterable<Document.Parsed> {
  const composer = new Composer({ schema: 'failsafe', uniqueKeys: false, merge: false });
  return composer.compose(new Parser().parse(text), true, text.length);
}

function syntaxError(errors: readonly YAMLError[], file: TextFile): SourceError {
  const problems = errors.slice(0, MOST_SYNTAX_ERRORS).map((one) => explainSyntaxError(one, file));
  return new SourceError(distinct(problems, ({ place }) => String(place?.line)));
}
