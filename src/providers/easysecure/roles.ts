import { createHash } from 'node:crypto';
import * as z from 'zod';
import { groupBy, isFields, isList, type Fields } from '../../contract/fields.js';
import {
  combine,
  type Entitled,
  type Expansion,
  type Member,
  type RoleContext,
  type RoleSupport,
} from '../../contract/roles.js';
import { hasBegun } from '../../contract/time.js';
import { name } from '../../contract/values.js';
import { listed } from '../../contract/wording.js';
import { HIGHEST_ID, users } from './kinds.js';

/** Derived ids stay clear of the low numbers that people hand out. */
const LOWEST_DERIVED_ID = 1_000_000;

const grantSchema = z.strictObject({ groups: z.array(name).default([]) });

type Claim = Entitled<string>;

export const roles: RoleSupport<z.output<typeof grantSchema>> = {
  schema: grantSchema,
  expand(assignments, context) {
    const claims = combine(assignments, (grant) => grant.groups, String);
    const byPerson = groupBy(claims, ({ member }) => member.person.name);
    return [...byPerson].flatMap(([person, own]) => userOf(person, own, context));
  },
};

/**
 * A user has one validity for all groups. It is the span that every granted group allows, so that
 * no role's dates stretch another's group, and the plan says what a later apply must restore.
 */
function userOf(name: string, claims: readonly Claim[], context: RoleContext): Expansion[] {
  const written = writtenUser(name, context);
  const ownGroups = isList(written.groups) ? written.groups.map(String) : [];
  const startOf = ({ member }: Claim) => (hasBegun(member, context.now) ? undefined : member.from);

  const startsNow = ownGroups.length > 0 || claims.some((claim) => !startOf(claim));
  const from = startsNow ? undefined : earliest(claims.map(startOf));
  const granted = claims.filter(
    (claim) => startOf(claim) === from || context.grantNow(claim.member, claim.key, 'until'),
  );
  const [first] = granted;
  if (!first) return [];

  const until = earliest(granted.map(({ member }) => member.until));
  const outlasting = granted.filter(({ member }) => member.until !== until).map(({ key }) => key);
  const dated = granted.find(({ member }) => member.until === until) ?? first;
  if ((from ?? until) && (written.from ?? written.until)) {
    const message = `The user "${name}" has dates of its own, which would override this membership's. Keep them in one place.`;
    context.refuse(dated.member.path, message);
  }
  if (until && outlasting.length + ownGroups.length > 0) {
    context.warn(
      dated.member.path,
      `EasySecure has one end date for all of ${name}'s groups, so ${listed([...outlasting, ...ownGroups])} ` +
        `will end with ${dated.key} at ${until}. Only an apply after that time will restore access.`,
    );
  }

  const { member, role, path } = first;
  const declaration = {
    id: idOf(member),
    ...(member.firstName && { firstName: member.firstName }),
    lastName: member.lastName ?? name,
    groups: granted.map(({ key }) => key),
    ...(from && { from }),
    ...(until && { until }),
  };
  const rolesByGroup = Object.fromEntries(granted.map(({ key, roles }) => [key, roles]));
  const memo = { person: member.person, roles: rolesByGroup };
  return [{ kind: users.name, name, declaration, role, path, memo, shared: true }];
}

function writtenUser(name: string, context: RoleContext): Fields {
  const declared = context.declared(users.name);
  const user = isFields(declared) && Object.hasOwn(declared, name) ? declared[name] : undefined;
  return isFields(user) ? user : {};
}

function earliest(instants: readonly (string | undefined)[]): string | undefined {
  const stated = instants.filter((instant) => instant !== undefined);
  return stated.sort((a, b) => Date.parse(a) - Date.parse(b))[0];
}

/** Existing users are found by this number, so the way to derive it must never change. */
function idOf({ account }: Member): number {
  if (/^\d+$/.test(account)) return Number(account);
  const hash = createHash('sha256').update(account.toLowerCase()).digest().readUIntBE(0, 6);
  return LOWEST_DERIVED_ID + (hash % (HIGHEST_ID - LOWEST_DERIVED_ID));
}
