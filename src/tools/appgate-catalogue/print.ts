import type { Versions } from '../../providers/appgate/catalogue/model.js';

export const quote = (text: string): string => JSON.stringify(text);

export const printKey = (key: string): string => (/^[a-z]\w*$/i.test(key) ? key : quote(key));

export function printBlock(lines: string[]): string {
  return `{\n${lines.join('\n').replace(/^/gm, '  ')}\n}`;
}

/** Runs of consecutive versions, as `13-16` or `21`. */
export function printRuns(versions: Versions): string[] {
  const lasts = versions.filter((version) => !versions.includes(version + 1));
  return versions
    .filter((version) => !versions.includes(version - 1))
    .map((first, index) => (first === lasts[index] ? `${first}` : `${first}-${lasts[index]}`));
}
