import type { Field, Kind } from '../../providers/appgate/catalogue/model.js';
import type { Correction } from './corrections.js';

export function correctKinds(
  kinds: Record<string, Kind>,
  corrections: Record<string, Correction>,
): Record<string, Kind> {
  const unused = new Set(Object.keys(corrections));

  function correct(original: Field, path: string): Field {
    let field = original;
    for (const [ending, correction] of Object.entries(corrections)) {
      if (!`.${path}`.endsWith(`.${ending}`)) continue;
      field = { ...field, ...correction(field) };
      unused.delete(ending);
    }
    const { fields, items } = field;
    return {
      ...field,
      fields: fields && mapValues(fields, (member, name) => correct(member, `${path}.${name}`)),
      items: items && correct(items, `${path}.*`),
    };
  }

  const corrected = mapValues(kinds, (kind, name) => ({
    ...kind,
    shape: correct(kind.shape, name),
    variants: kind.variants && mapValues(kind.variants, (variant) => correct(variant, name)),
  }));
  if (unused.size > 0) throw new Error(`Corrections match no field: ${[...unused].join(', ')}`);
  return corrected;
}

function mapValues<T>(record: Record<string, T>, map: (value: T, key: string) => T) {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));
}
