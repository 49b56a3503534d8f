import { dirname } from 'node:path';
import { LineCounter } from 'yaml';
import type { Place } from '../contract/errors.js';
import type { Origin } from './origins.js';

/** A file's text, which turns offsets into lines and columns on demand. */
export class TextFile {
  #lines?: LineCounter;

  constructor(
    readonly absolutePath: string,
    /** What messages call it. */
    readonly name: string,
    readonly text: string,
  ) {}

  placeAt(offset: number): Place {
    this.#lines ??= countLines(this.text);
    const { line, col } = this.#lines.linePos(offset);
    return { file: this.name, line, column: col };
  }

  lineAt(offset: number): string {
    const start = this.text.slice(0, offset).lastIndexOf('\n') + 1;
    const end = this.text.indexOf('\n', offset);
    return this.text.slice(start, end < 0 ? undefined : end);
  }
}

export class FileOffset implements Origin {
  constructor(
    private readonly file: TextFile,
    private readonly offset: number,
  ) {}

  place(): Place {
    return this.file.placeAt(this.offset);
  }

  folder(): string {
    return dirname(this.file.absolutePath);
  }
}

function countLines(text: string): LineCounter {
  const lines = new LineCounter();
  lines.addNewLine(0);
  for (const { index } of text.matchAll(/\n/g)) lines.addNewLine(index + 1);
  return lines;
}
