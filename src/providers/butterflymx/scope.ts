import * as z from 'zod';
import type { Fields } from '../../contract/fields.js';
import { name } from '../../contract/values.js';
import { foldCase } from '../shared/names.js';

/*
 * A tenant has no free text to hold a marker. A keychain has only its name, which guests see and
 * which cannot be edited, so marking one would cancel its keys. Both are owned by scope instead.
 */

const names = z.array(name).default([]);

export const settings = z.strictObject({
  scope: z
    .strictObject({
      units: names.describe('Every tenant of these units is ours.'),
      keychains: names.describe(
        'Keychains with these names are ours. A last * matches any ending.',
      ),
      webhooksOf: names.describe('The tenants whose webhooks are read, at one request each.'),
    })
    .prefault({}),
});

export type Settings = z.output<typeof settings>;

export class Scope {
  static readonly #bySettings = new WeakMap<Fields, Scope>();

  readonly #units: Set<string>;
  readonly #keychains: Set<string>;
  readonly #prefixes: string[];
  readonly #webhooksOf: Set<string>;

  /** Asked once an object, so the sets are built once a system. */
  static of(parsed: Fields): Scope {
    const scope = Scope.#bySettings.get(parsed) ?? new Scope(settings.parse(parsed));
    Scope.#bySettings.set(parsed, scope);
    return scope;
  }

  private constructor({ scope }: Settings) {
    const patterns = scope.keychains.map(foldCase);
    this.#units = new Set(scope.units.map(foldCase));
    this.#keychains = new Set(patterns);
    this.#prefixes = patterns.filter((name) => name.endsWith('*')).map((name) => name.slice(0, -1));
    this.#webhooksOf = new Set(scope.webhooksOf.map(foldCase));
  }

  hasUnit(label: string): boolean {
    return this.#units.has(foldCase(label));
  }

  hasKeychain(name: string): boolean {
    const folded = foldCase(name);
    return this.#keychains.has(folded) || this.#prefixes.some((start) => folded.startsWith(start));
  }

  hasWebhooksOf(tenant: string): boolean {
    return this.#webhooksOf.has(foldCase(tenant));
  }
}
