import { describe, expect, it } from 'vitest';
import { renderAnnotations, renderProblems } from '../../src/report/problems.js';
import { ACTIVE_IN_A_LOG, AWKWARD_TEXTS } from './awkward.js';

describe('problems', () => {
  it('are listed with their places', () => {
    const problems = [
      { message: 'Unknown key.\nRemove it.', place: { file: 'a.yaml', line: 3, column: 5 } },
      { message: 'No project.' },
    ];
    expect(renderProblems(problems)).toBe(
      'a.yaml:3:5: Unknown key.\n  Remove it.\nNo project.\n\n2 problems found.\n',
    );
  });

  it('cannot act on a terminal or a log', () => {
    const problems = AWKWARD_TEXTS.flatMap((message) => [
      { message },
      { message, place: { file: message } },
    ]);
    expect(renderProblems(problems)).not.toMatch(ACTIVE_IN_A_LOG);
  });

  it('become one escaped workflow command each', () => {
    const problems = [
      { message: '100%\nwrong', place: { file: 'a,b::c.yaml', line: 3, column: 5 } },
      { message: 'No site.', place: { construct: 'vpn/db' } },
      { message: 'No project.\r::stop-commands::x' },
    ];
    expect(renderAnnotations(problems).split('\n')).toEqual([
      '::error file=a%2Cb%3A%3Ac.yaml,line=3,col=5::100%25%0Awrong',
      '::error title=construct vpn/db::No site.',
      '::error::No project.\\r::stop-commands::x',
      '',
    ]);
  });
});
