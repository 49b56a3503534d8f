import { administrativeRoleNode } from '../access/nodes.js';
import type { Tagged } from '../marks.js';
import { defineKind } from './define.js';
import { lowerCased } from './normalise.js';

type Privilege = {
  type: string;
  target: string;
  scope?: { all?: boolean | null; ids?: string[] | null; tags?: string[] | null } | null;
  defaultTags?: string[] | null;
  functions?: string[] | null;
};

export const administrativeRoles = defineKind<Tagged & { privileges: Privilege[] }>(
  'administrativeRoles',
  {
    noun: 'administrative role',
    tidy: (fields) => ({ ...fields, privileges: fields.privileges.map(wholePrivilege) }),
    check({ privileges }, refuse) {
      for (const [index, { type, defaultTags }] of privileges.entries()) {
        if (type === 'Create' || !defaultTags?.length) continue;
        refuse(['privileges', index, 'defaultTags'], 'Only a Create privilege has default tags.');
      }
    },
    links: ({ name, fields }) =>
      fields.privileges.flatMap((privilege) =>
        reachOf(privilege).map((reach) => ({
          from: administrativeRoleNode(name),
          to: { target: { level: 'admin', name: `${privilege.type} on ${reach}`, admin: true } },
          via: name,
        })),
      ),
  },
);

/** A stated scope is whole. An omitted one is whatever the controller fills in. */
function wholePrivilege(privilege: Privilege): Privilege {
  const { type, scope, defaultTags, functions } = privilege;
  const whole = { ...privilege };
  if (scope) {
    const { all, ids, tags } = scope;
    whole.scope = { ...scope, all: all ?? false, ids: ids ?? null, tags: lowerCased(tags) };
  }
  if (type === 'Create') whole.defaultTags = lowerCased(defaultTags);
  else if (defaultTags) whole.defaultTags = null;
  if (type === 'AssignFunction') whole.functions = functions ?? null;
  return whole;
}

function reachOf({ target, scope, functions }: Privilege): string[] {
  const narrowed = [
    ...(scope?.ids ?? []).map((name) => `${target} ${name}`),
    ...(scope?.tags ?? []).map((tag) => `${target} tagged ${tag}`),
  ];
  const objects = scope?.all || narrowed.length === 0 ? [target] : narrowed;
  return objects.flatMap((object) => functions?.map((name) => `${object} (${name})`) ?? object);
}
