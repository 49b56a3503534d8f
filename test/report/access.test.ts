import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { renderAccess } from '../../src/report/access.js';
import { ACTIVE_IN_A_LOG, AWKWARD_TEXTS } from './awkward.js';
import { holding } from './plans.js';

const report = {
  holdings: [
    holding('ada', 'Lab', { via: ['Staff', 'Second floor'], limits: 'Monday, "early"' }),
    holding('DBAs', 'Vault', { rule: true, via: ['DBAs'], doubt: 'the script calls out' }),
  ],
  systems: [{ vendor: 'tapkey', system: 'office', examined: 'every contact' }],
};

const csvOf = (holdings) => renderAccess({ holdings, systems: [] }, 'csv');

describe('the access report', () => {
  it('lists people and rules with their paths', () => {
    const text = renderAccess(report, 'text');
    expect(text).toContain('ada\n    Lab in office via Staff > Second floor\n      limits: Monday');
    expect(text).toMatch(/anyone who matches DBAs\n.*Vault.*\n +not certain: the script calls out/);
    expect(text).toContain('2 paths, 1 person and 1 rule.');
  });

  it('says whose access was examined when it finds none', () => {
    expect(renderAccess({ ...report, holdings: [] }, 'text')).toBe(
      'Examined\n  office: every contact\n\nNo access found.\n',
    );
  });

  it('gives the same facts as JSON and CSV', () => {
    expect(JSON.parse(renderAccess(report, 'json'))).toEqual(report);
    expect(parse(renderAccess(report, 'csv'), { columns: true })).toMatchObject([
      { who: 'ada', type: 'person', via: 'Staff > Second floor', limits: 'Monday, "early"' },
      { who: 'DBAs', type: 'rule', target: 'Vault', doubt: 'the script calls out' },
    ]);
  });

  it.each([
    ['=1+1', "'=1+1"],
    ['+1', "'+1"],
    ['-1', "'-1"],
    ['@SUM(A1)', "'@SUM(A1)"],
    [' =1', "' =1"],
    ['\t=1', '\\t=1'],
    ['a;=1', "a;'=1"],
    ['ada@example.com', 'ada@example.com'],
  ])('keeps the cell %j as text', (who, cell) => {
    expect(parse(csvOf([holding(who, 'Lab')]), { columns: true })[0].who).toBe(cell);
  });

  it.each(['text', 'json', 'csv'])('cannot act on a terminal or a log in %s', (format) => {
    const holdings = AWKWARD_TEXTS.map((text) => holding(text, text));
    expect(renderAccess({ holdings, systems: [] }, format)).not.toMatch(ACTIVE_IN_A_LOG);
  });
});
