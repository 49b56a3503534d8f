import { cached, groupBy } from '../contract/fields.js';
import { exists, type Progress } from '../impact/graph/edges.js';
import { isChanging, type Cell, type Fact } from '../impact/graph/facts.js';
import type { Origin } from '../impact/graph/graph.js';
import { admitting, type Situation } from '../impact/situations.js';
import type { Case, Study } from '../impact/study.js';
import { anyoneMatching, type AccountSubject, type Subject } from '../impact/subjects.js';

/** Anyone who matches the rules. Such a person may not exist, but we cannot know. */
export interface RuleSubject extends Subject {
  readonly rules: readonly string[];
}

/** Access that is the same before and after the apply, and must therefore be so in between. */
export interface Invariant {
  /** The first fact that exists decides. With none, there is no access. */
  readonly facts: readonly Pick<Fact, 'allows' | 'changing'>[];
  readonly admits: boolean;
  readonly timelines: readonly number[];
  readonly witnesses: Case<AccountSubject | RuleSubject>[];
  /** Whether someone who can be named depends on it. */
  named: boolean;
}

/** The pairs of rules on one cell grow with the square of their number, so only so many are tried. */
const MOST_PAIRS = 500;

export function isBroken({ facts, admits }: Invariant, progress: Progress): boolean {
  const deciding = facts.find(({ changing }) => changing.every((edge) => exists(edge, progress)));
  return (deciding?.allows ?? false) !== admits;
}

/** What the order of writes must preserve. Access that the plan does change may do so at any point. */
export class Invariants {
  readonly #byKey = new Map<string, Invariant>();

  get all(): Invariant[] {
    return [...this.#byKey.values()];
  }

  add(found: Case<AccountSubject | RuleSubject>): void {
    for (const situation of found.possibilities.worlds.flat()) {
      const admits = admitting(situation, 'before').length > 0;
      if (admits !== admitting(situation, 'after').length > 0) continue;
      const facts = undecided(situation);
      if (!canBreak(facts, admits)) continue;

      const key = facts
        .map(({ allows, changing }) => `${allows}:${changing.map(({ id }) => id).join('.')}`)
        .join();
      const invariant = cached(this.#byKey, key, () => ({
        facts,
        admits,
        timelines: [
          ...new Set(facts.flatMap(({ changing }) => changing.flatMap((edge) => edge.timelines))),
        ],
        witnesses: [],
        named: false,
      }));
      if (invariant.witnesses.at(-1) !== found) invariant.witnesses.push(found);
      invariant.named ||= found.subjects.some((subject) => 'account' in subject);
    }
  }

  /** People who cannot be listed: anyone who matches one rule, or two that bear on each other. */
  addUnnamed(study: Study): void {
    for (const cell of study.cells) {
      for (const found of study.cases(cell, unnamedSubjects(study, cell))) this.add(found);
    }
  }
}

/** The facts down to the first that the plan leaves alone, below which nothing is ever asked. */
function undecided(situation: Situation): Situation {
  const settled = situation.findIndex((fact) => !isChanging(fact));
  return settled < 0 ? situation : situation.slice(0, settled + 1);
}

function canBreak(facts: Situation, admits: boolean): boolean {
  if (!admits) return facts.some(({ allows }) => allows);
  return facts.some(({ allows }) => !allows) || facts.every(isChanging);
}

function unnamedSubjects(study: Study, cell: Cell): RuleSubject[] {
  const byRule = [...cell.facts, ...study.changingBars].filter(({ rule }) => rule !== undefined);
  const audiences = [...groupBy(byRule, ({ origin }) => origin)].map(([origin, facts]) => ({
    origin,
    rule: facts[0]?.rule ?? '',
    changes: facts.some(isChanging),
    blocks: facts.some(({ allows }) => !allows),
  }));
  const matching = (...members: { origin: Origin; rule: string }[]): RuleSubject => ({
    ...anyoneMatching(
      study.graph,
      members.map(({ origin }) => origin),
    ),
    rules: [...new Set(members.map(({ rule }) => rule))].sort(),
  });

  // Those who match a rule both as it was and as it will be are the most likely to exist.
  const steady = [...groupBy(byRule, ({ rule }) => rule)].map(([rule = '', facts]) =>
    matching(...facts.map(({ origin }) => ({ origin, rule }))),
  );
  const pairs: RuleSubject[] = [];
  for (const one of audiences.filter(({ changes }) => changes)) {
    if (pairs.length >= MOST_PAIRS) break;
    const others = audiences.filter(
      (other) => other !== one && (other.changes || other.blocks || one.blocks),
    );
    pairs.push(...others.slice(0, MOST_PAIRS).map((other) => matching(one, other)));
  }
  return [...audiences.map((audience) => matching(audience)), ...steady, ...pairs];
}
