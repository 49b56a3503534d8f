import { renderPlan, type PlanFormat } from '../../report/render.js';
import { EXIT } from '../exit.js';
import { readSavedPlan } from '../files.js';
import { print, styleOf } from '../terminal.js';

export async function run(file: string, { format }: { format: PlanFormat }): Promise<number> {
  const { replay, ...plan } = await readSavedPlan(file);
  print(await renderPlan(plan, format, styleOf(process.stdout)));
  return EXIT.done;
}
