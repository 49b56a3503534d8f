import { apiVersions, kindNames, kindOf } from '../../providers/appgate/catalogue/index.js';
import { kindSources } from './kinds.js';

export const docsPage = new URL('../../../docs/vendors/appgate.md', import.meta.url);

const TABLE = /(?<=<!-- kinds: generated -->\n\n)(\|.*\n)*/;

/** The page with its table of kinds by version as the catalogue has them. */
export function withKindsTable(page: string): string {
  const header = ['Kind', 'Construct', ...apiVersions.map(String)];
  const rows = kindNames.map((kind) => [
    `\`${kind}\``,
    `\`${kindSources[kind].entity}\``,
    ...apiVersions.map((version) => (kindOf(kind).versions.includes(version) ? '✓' : '')),
  ]);
  // Padded as Prettier pads it, so that neither undoes the other.
  const widths = header.map((title, column) =>
    Math.max(3, title.length, ...rows.map((row) => row[column]?.length ?? 0)),
  );
  const line = (cells: string[]) =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |\n`;
  const rule = widths.map((width) => '-'.repeat(width));
  return page.replace(TABLE, [header, rule, ...rows].map(line).join(''));
}
