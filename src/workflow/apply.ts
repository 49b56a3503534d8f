import { execute } from '../apply/execute.js';
import type { Outcome, Progress } from '../apply/outcome.js';
import { describeProblem, GrantlineError, MismatchError } from '../contract/errors.js';
import { listed } from '../contract/wording.js';
import type { DesiredState } from '../desired/desired-state.js';
import type { DiffOptions } from '../plan/diff.js';
import type { Blocker, Plan } from '../plan/plan.js';
import { openPathsIn, type Review } from '../review/review.js';
import type { SavedPlan } from '../saved/saved-plan.js';
import { whatMoved } from '../saved/staleness.js';
import type { LiveOptions, SourceInput } from './open.js';
import { withReview, type PlanOptions } from './plan.js';

export interface RunOptions extends LiveOptions {
  /** Leave out whatever revokes, and whatever is safe only after that. */
  readonly additionsOnly?: boolean;
  /** Told the plan before anything is written, also when it is blocked or empty. */
  readonly onPlan?: (plan: Plan) => void | Promise<void>;
  /** Asked before the first write. Without it, the answer is yes. */
  readonly confirm?: (plan: Plan) => boolean | Promise<boolean>;
  readonly onProgress?: (progress: Progress) => void;
}

export type ApplyOptions = PlanOptions & RunOptions;

export interface Applied {
  readonly plan: Plan;
  /** Absent if the plan was blocked or declined, in which case nothing was written. */
  readonly outcome?: Outcome;
}

const DEFAULT_BACKOFF_MS = 250;
const DEFAULT_RECHECK_MS = 10_000;
const MOST_MOVES_SHOWN = 20;

/** Their verdict rests on the effect, which is compared as a whole, and on who was connected. */
const SETTLED_BY_REVIEW = ['mass-revocation', 'widening'];

/** Plans, and applies the changes in a safe order unless something blocks them. */
export function apply(input: SourceInput = '.', options: ApplyOptions = {}): Promise<Applied> {
  return withReview(input, options, (desired, reviewed) => run(desired, reviewed, options));
}

/** Removes everything that the project owns in the source's systems. */
export function destroy(
  input: SourceInput = '.',
  options: Omit<ApplyOptions, 'adopt'> = {},
): Promise<Applied> {
  const destroying = { ...options, destroy: true };
  return withReview(input, destroying, (desired, reviewed) => run(desired, reviewed, destroying));
}

/** Applies what was reviewed and nothing else. If anything has moved, a `stale-plan` blocker says what. */
export async function applySaved(
  saved: SavedPlan,
  options: Omit<RunOptions, 'systems'> = {},
): Promise<Applied> {
  const { digest, replay, ...reviewedPlan } = saved;
  refuseOpen(replay.open ?? []);
  const refuse = async (blockers: Blocker[]) => {
    const plan = { ...reviewedPlan, blockers };
    await options.onPlan?.(plan);
    return { plan };
  };
  if (saved.blockers.length > 0) return refuse(saved.blockers);

  const systems = replay.systems.map(({ id }) => id);
  const allow = [...saved.waivers, ...SETTLED_BY_REVIEW];
  const replayed = { ...options, systems, allow, adopt: replay.adopt };
  try {
    return await withReview(
      { document: replay.document },
      replayed,
      async (desired, { plan, assessments }) => {
        const moved = await Promise.all(
          assessments.map((assessment) => whatMoved(saved, assessment)),
        );
        if (moved.flat().length > 0) return refuse(staleBlockers(moved.flat()));

        const places = new Map(saved.changes.map(({ address, place }) => [address, place]));
        const changes = plan.changes.map((change) => ({
          ...change,
          place: places.get(change.address),
        }));
        const { waivers, waived } = saved;
        return run(desired, { assessments, plan: { ...plan, changes, waivers, waived } }, replayed);
      },
    );
  } catch (error) {
    if (!(error instanceof MismatchError)) throw error;
    return refuse(staleBlockers(error.problems.map(describeProblem)));
  }
}

/** A placeholder must never be written to a vendor. */
function refuseOpen(paths: readonly string[]): void {
  if (paths.length === 0) return;
  throw new GrantlineError(
    `Nothing was changed, as only Terraform knows ${listed(paths)}. Run "terraform apply" on the stack.`,
  );
}

function staleBlockers(moves: readonly string[]): Blocker[] {
  const hidden = moves.length - MOST_MOVES_SHOWN;
  const advice = `${hidden > 0 ? `And ${hidden} more. ` : ''}Nothing was written. Plan again, and review the new plan.`;
  return [...moves.slice(0, MOST_MOVES_SHOWN), advice].map((message) => ({
    guard: 'stale-plan',
    message,
    waivable: false,
  }));
}

async function run(
  desired: DesiredState,
  reviewed: Review,
  options: RunOptions & DiffOptions,
): Promise<Applied> {
  refuseOpen(openPathsIn(reviewed));
  const { plan } = reviewed;
  await options.onPlan?.(plan);
  if (plan.blockers.length > 0) return { plan };
  if (plan.changes.length > 0 && options.confirm && !(await options.confirm(plan))) return { plan };

  const env = options.env ?? process.env;
  const backoffMs = Number(env.GRANTLINE_BACKOFF_MS ?? DEFAULT_BACKOFF_MS);
  const recheckAfterMs = Number(env.GRANTLINE_RECHECK_MS ?? DEFAULT_RECHECK_MS);
  return {
    plan,
    outcome: await execute(desired, reviewed, { ...options, backoffMs, recheckAfterMs }),
  };
}
