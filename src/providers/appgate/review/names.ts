import type { State } from '../../../contract/kind.js';
import type { Finding, ObjectChange } from '../../../contract/session.js';
import { didYouMean, listed } from '../../../contract/wording.js';
import { namesCalledBy } from '../access/expressions.js';
import { rosterIn } from '../access/roster.js';
import { kindOf } from '../catalogue/index.js';
import { referencesByName } from '../kinds/define.js';
import { kindNamed } from '../kinds/index.js';
import { errorAbout, subjectOf } from './versions.js';

/** The engine resolves references by id. These are the ones that the wire carries as names. */
export function checkNamesUsed(change: ObjectChange, state: State, version: number): Finding[] {
  const { after } = change;
  if (!after) return [];
  const { expression, providerName } = after.fields;
  const provider =
    typeof expression === 'string' ? rosterIn(expression)?.identityProvider : providerName;
  const used = referencesByName(kindNamed(after.kind).name, after.fields);
  if (typeof provider === 'string')
    used.push({ kind: 'identityProviders', name: provider, path: [] });

  return used
    .filter(({ kind, name }) => kindOf(kind).versions.includes(version) && !state.get(kind, name))
    .map(({ kind, name, path }) => {
      const known = state.all(kind).map((object) => object.name);
      const message = `The ${subjectOf({ kind, name })} is neither declared nor found live.`;
      return errorAbout(after, path, message + didYouMean(name, known));
    });
}

/** Expressions call a script by its name, and do not follow a rename. */
export function checkScriptRename({ kind, after, record }: ObjectChange, state: State): Finding[] {
  const oldName = record?.name;
  if (!after || oldName === undefined || oldName === after.name) return [];
  const isCriteria = kind === 'criteriaScripts';
  if (!isCriteria && kind !== 'entitlementScripts') return [];

  const callers = isCriteria
    ? [...state.all('policies'), ...state.all('criteriaScripts')].filter(({ fields }) =>
        namesCalledBy(String(fields.expression)).includes(oldName),
      )
    : state.all('entitlements').filter(({ fields }) =>
        kindNamed('entitlements')
          .mentions?.(fields, state)
          .some(({ name }) => name === oldName),
      );
  if (callers.length === 0) return [];
  const who = listed(callers.map((caller) => `the ${subjectOf(caller)}`));
  const message = `Renaming the script "${oldName}" would break ${who}, where it is called by that name. Add the new script, change the callers, then remove the old one.`;
  return [errorAbout(after, [], message)];
}
