import { groupBy } from '../contract/fields.js';
import { Effects, EVERYTHING, type Effected } from './effects.js';
import { describeLimits, isChanging, type Cell, type Fact } from './graph/facts.js';
import type { Study } from './study.js';
import { anyoneMatching } from './subjects.js';
import { verdictsOf, type Verdict } from './verdicts.js';

type RuleVerdict = Verdict & { audienceChanged?: true };

const AUDIENCE_CHANGED = { effect: 'unknown', audienceChanged: true } as const;

/** The difference in access for anyone who matches a rule, whether or not they can be named. */
export function impactByRule(study: Study): Effected<string>[] {
  const effects = new Effects<string>();
  for (const cell of study.cells) {
    for (const [rule, own] of groupBy(cell.facts, (fact) => fact.rule)) {
      if (rule === undefined || !own.some(isChanging)) continue;
      const { verdicts, facts } = judge(study, cell, rule, own);
      for (const verdict of verdicts) {
        const fact = verdict.facts.find((candidate) => candidate.rule === rule);
        if (fact) effects.add([rule], cell, fact, verdict, study.causesOf(facts));
      }
    }
  }
  return [...effects.list(), ...barVerdicts(study)];
}

function judge(study: Study, cell: Cell, rule: string, own: readonly Fact[]) {
  const subject = anyoneMatching(
    study.graph,
    own.map(({ origin }) => origin),
  );
  const [found] = study.cases(cell, [subject]);
  const verdicts: RuleVerdict[] = found ? verdictsOf(found.possibilities, study.now) : [];
  const isExplained = verdicts.some(
    ({ effect, facts }) => effect !== 'kept' && facts.some((fact) => fact.rule === rule),
  );
  if (!isExplained) verdicts.push(...blockVerdicts(own, study.now));
  if (audienceHasChanged(own))
    verdicts.push({ ...AUDIENCE_CHANGED, facts: own.filter(({ after }) => after) });
  return { verdicts, facts: found?.facts ?? own };
}

function audienceHasChanged(facts: readonly Fact[]): boolean {
  const [before, after] = [facts.find((fact) => fact.before), facts.find((fact) => fact.after)];
  return before !== undefined && after !== undefined && before.origin !== after.origin;
}

/** A block gives nothing by itself, yet matters to whoever another rule lets in. */
function blockVerdicts(own: readonly Fact[], now: number): Verdict[] {
  const blocks = own.filter(({ allows }) => !allows);
  const onlyOn = (side: 'before' | 'after', other: 'before' | 'after') =>
    blocks.filter(
      (block) =>
        block[side] &&
        !blocks.some(
          (twin) =>
            twin[other] &&
            [undefined, describeLimits([block], now)].includes(describeLimits([twin], now)),
        ),
    );
  return [
    {
      effect: 'narrowed',
      facts: onlyOn('after', 'before'),
      reason: 'now blocked, where another rule let them in',
    },
    {
      effect: 'widened',
      facts: onlyOn('before', 'after'),
      reason: 'no longer blocked, where another rule lets them in',
    },
  ];
}

function barVerdicts(study: Study): Effected<string>[] {
  return [...groupBy(study.changingBars, ({ rule }) => rule)].flatMap(
    ([rule, bars]): Effected<string>[] => {
      const [before, after] = [bars.some((bar) => bar.before), bars.some((bar) => bar.after)];
      if (rule === undefined || (before === after && !audienceHasChanged(bars))) return [];
      const common = {
        target: EVERYTHING,
        via: [...(bars[0]?.via ?? [])],
        causes: study.causesOf(bars),
      };
      if (before && after) return [{ who: rule, details: { ...AUDIENCE_CHANGED, ...common } }];
      const reason = after ? undefined : 'no longer shut out, so other rules apply to them again';
      return [{ who: rule, details: { effect: after ? 'lost' : 'widened', reason, ...common } }];
    },
  );
}
