import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { kindNames } from '../../../src/providers/appgate/catalogue/index.js';
import * as constructs from '../../../src/providers/appgate/constructs.js';
import { docsPage, withKindsTable } from '../../../src/tools/appgate-catalogue/kinds-table.js';

const page = readFileSync(docsPage, 'utf8');

it('the table of kinds by version is current', () => {
  expect(withKindsTable(page.replace(/^\| `sites` .*\n/m, ''))).toBe(page);
});

it('every kind has the construct that the table names', () => {
  const rows = [...page.matchAll(/^\| `(\w+)` +\| `(\w+)` +\|.*✓/gm)];
  expect(rows.map(([, , construct]) => constructs[construct]?.declares.kind)).toEqual(kindNames);
});
