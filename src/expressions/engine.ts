import type { Evaluator, EvaluatorOptions } from './evaluator.js';

export type { Evaluator, EvaluatorOptions, Program } from './evaluator.js';

/** Inputs are JSON values. QuickJS is loaded only now, so a run with no expressions never pays. */
export async function openEvaluator(
  inputs: readonly unknown[],
  options: EvaluatorOptions,
): Promise<Evaluator> {
  const { BatchEvaluator } = await import('./evaluator.js');
  return BatchEvaluator.open(inputs, options);
}
