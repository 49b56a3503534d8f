import picocolors from 'picocolors';
import { describeOmitted, more, writeLine, writePeople } from './outline.js';
import type { Detail, Item, Room, Section, Writer } from './outline.js';
import { plain } from './plain.js';
import type { Tone } from './summary.js';

export interface TerminalOptions {
  readonly colour?: boolean;
}

type Paint = (text: string) => string;
export type Palette = Readonly<Record<Tone | 'bold' | 'dim', Paint>>;

export function paletteOf({ colour = false }: TerminalOptions): Palette {
  const { red, yellow, green, bold, dim } = picocolors.createColors(colour);
  return { loss: red, caution: yellow, gain: green, neutral: (text) => text, bold, dim };
}

/** Lines are escaped whole, because spans that are each harmless could meet in a command. */
const VERBATIM: Writer = { prose: (text) => text, name: (text) => text };

export function sectionLines(section: Section, room: Room, paint: Palette): string[] {
  const omitted = section.items.slice(room.items);
  return [
    paint.bold(paint[section.tone](section.title)),
    ...section.items.slice(0, room.items).flatMap((item) => itemLines(item, room, paint)),
    ...(omitted.length > 0 ? [`  ${describeOmitted(omitted)}`] : []),
  ];
}

/** Blocks of lines, with a blank line between them. */
export function joinBlocks(blocks: readonly (readonly string[])[]): string {
  const texts = blocks.filter((lines) => lines.length > 0).map((lines) => lines.join('\n'));
  return `${texts.join('\n\n')}\n`;
}

function itemLines({ people, line, details = [] }: Item, room: Room, paint: Palette): string[] {
  const who = people ? paint.bold(plain(writePeople(people, room.people, VERBATIM))) : '';
  const omitted = details.length - room.details;
  return [
    `  ${who}${plain(writeLine(line, VERBATIM))}`,
    ...details.slice(0, room.details).flatMap((detail) => detailLines(detail, room, paint)),
    ...(omitted > 0 ? [`    … ${more(omitted)}`] : []),
  ];
}

function detailLines({ line, people, notes = [] }: Detail, room: Room, paint: Palette): string[] {
  const who = people ? writePeople(people, room.people, VERBATIM) : '';
  return [
    `    ${plain(writeLine(line, VERBATIM) + who)}`,
    ...notes.map((note) => `      ${paint.dim(plain(writeLine(note, VERBATIM)))}`),
  ];
}
