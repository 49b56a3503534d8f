import * as z from 'zod';
import type { Fields } from '../../contract/fields.js';
import { timeZone } from '../../contract/time.js';
import { name, text, url } from '../../contract/values.js';
import { accountName, foldLocation, lineage } from './names.js';
import { account, backslashed } from './values.js';

export const connectionSchema = z.strictObject({
  url: url.describe('The address of Access Manager, with or without /api/v1.'),
  username: name.describe('A directory account with the role API User, as DOMAIN\\name.'),
  password: text,
});

export const settingsSchema = z.strictObject({
  scope: z
    .array(backslashed)
    .min(1)
    .optional()
    .describe('Read and write only these folders, sites and items, and what lies below them.'),
  exclusive: z
    .array(backslashed)
    .optional()
    .describe('Locations and profiles on which permissions given by hand are revoked too.'),
  groups: z
    .array(account)
    .optional()
    .describe('Accounts that are directory groups. A last * stands for any ending.'),
  timeZone: timeZone.optional().describe("The server's zone, in which days begin. Default: UTC."),
  approval: z
    .strictObject({ requestor: account })
    .optional()
    .describe('File requests for approval in place of direct writes.'),
});

export type Connection = z.output<typeof connectionSchema>;
export type Settings = z.output<typeof settingsSchema>;

/** The settings, indexed for the questions that are asked of every permission. */
export class Rules {
  readonly timeZone: string;
  readonly requestor: string | undefined;
  readonly #scope: Set<string> | undefined;
  readonly #exclusive: Set<string>;
  readonly #groups: Set<string>;
  readonly #groupPrefixes: string[];

  constructor({ scope, exclusive = [], groups = [], timeZone = 'UTC', approval }: Settings) {
    this.timeZone = timeZone;
    this.requestor = approval?.requestor;
    this.#scope = scope && new Set(scope.map(foldLocation));
    this.#exclusive = new Set(exclusive.map(foldLocation));
    this.#groups = new Set(groups.map(accountName));
    this.#groupPrefixes = [...this.#groups]
      .filter((group) => group.endsWith('*'))
      .map((group) => group.slice(0, -1));
  }

  get isScoped(): boolean {
    return this.#scope !== undefined;
  }

  inScope(location: string): boolean {
    const scope = this.#scope;
    return !scope || lineage(location).some((above) => scope.has(above));
  }

  isExclusive(location: string): boolean {
    return this.#exclusive.has(foldLocation(location));
  }

  isGroup(account: string): boolean {
    const name = accountName(account);
    return this.#groups.has(name) || this.#groupPrefixes.some((prefix) => name.startsWith(prefix));
  }
}

const known = new WeakMap<Fields, Rules>();

export function rulesOf(settings: Fields): Rules {
  const rules = known.get(settings) ?? new Rules(settings);
  known.set(settings, rules);
  return rules;
}
