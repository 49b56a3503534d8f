import picocolors from 'picocolors';
import { describeOmitted, more, writeLine, writePeople } from './outline.js';
import type { Detail, Item, Section, Writer } from './outline.js';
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

/** How much of each list is shown. */
export interface Room {
  readonly items: number;
  readonly details: number;
  readonly people: number;
}

const WRITER: Writer = { prose: plain, name: plain };

export function sectionLines(section: Section, room: Room, paint: Palette): string[] {
  const omitted = section.items.slice(room.items);
  return [
    paint.bold(paint[section.tone](section.title)),
    ...section.items.slice(0, room.items).flatMap((item) => itemLines(item, room, paint)),
    ...(omitted.length > 0 ? [`  ${describeOmitted(omitted)}`] : []),
  ];
}

export function isCut({ items }: Section, room: Room): boolean {
  const crowded = ({ people = [] }: Item | Detail) => people.length > room.people;
  const long = ({ details = [] }: Item) => details.length > room.details || details.some(crowded);
  return items.length > room.items || items.some((item) => crowded(item) || long(item));
}

/** Blocks of lines, with a blank line between them. */
export function joinBlocks(blocks: readonly (readonly string[])[]): string {
  const texts = blocks.filter((lines) => lines.length > 0).map((lines) => lines.join('\n'));
  return `${texts.join('\n\n')}\n`;
}

function itemLines({ people, line, details = [] }: Item, room: Room, paint: Palette): string[] {
  const who = people ? paint.bold(inert(writePeople(people, room.people, WRITER))) : '';
  const omitted = details.length - room.details;
  return [
    `  ${who}${inert(writeLine(line, WRITER))}`,
    ...details.slice(0, room.details).flatMap((detail) => detailLines(detail, room, paint)),
    ...(omitted > 0 ? [`    … ${more(omitted)}`] : []),
  ];
}

function detailLines({ line, people, notes = [] }: Detail, room: Room, paint: Palette): string[] {
  const who = people ? writePeople(people, room.people, WRITER) : '';
  return [
    `    ${inert(writeLine(line, WRITER) + who)}`,
    ...notes.map((note) => `      ${paint.dim(inert(writeLine(note, WRITER)))}`),
  ];
}

/** Spans that are each harmless can meet in a command: a name of one colon, and then ours. */
function inert(line: string): string {
  return plain(line);
}
