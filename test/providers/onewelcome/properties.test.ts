import fc from 'fast-check';
import { describe } from 'vitest';
import { properties } from '../../support/properties.js';
import { open, oracle } from './support.js';

const USERS = ['ada@example.com', 'nora@example.com'];
const ROLES = ['One', 'Two'];
const GROUPS = ['north', 'south'];

const status = fc.constantFrom('ACTIVE', 'ACTIVE', 'ACTIVE', 'INACTIVE');
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 3 });
const someOf = (entries) => fc.record(entries, { requiredKeys: [], noNullPrototype: true });
const pairs = (others) => USERS.flatMap((user) => others.map((other) => [user, other]));

const role = fc.record({
  status,
  applications: someOf({ Wiki: fc.subarray(['Read', 'Edit']), Payroll: fc.subarray(['Clerk']) }),
  resources: someOf({ Handbook: fc.subarray(['read', 'change']) }),
});

const dates = fc.constantFrom(
  {},
  { endDate: '2032-01-01' },
  { startDate: '2031-01-01', endDate: '2033-01-01' },
  { startDate: '2032-01-01' },
);

const choices = fc.record({
  wiki: status,
  handbook: status,
  partners: status,
  ada: status,
  roles: fc.tuple(role, maybe(role)),
  held: fc.tuple(...pairs(ROLES).map(() => maybe(dates))),
  groupRoles: fc.tuple(fc.subarray(ROLES), fc.subarray(ROLES)),
  members: fc.subarray(pairs(GROUPS)),
});

function systemOf({ wiki, handbook, partners, ada, roles, held, groupRoles, members }) {
  const accessRoles = Object.fromEntries(
    ROLES.flatMap((name, index) => (roles[index] ? [[name, { ...roles[index] }]] : [])),
  );
  const exists = (name) => name in accessRoles;
  const given = (kind, owner) =>
    Object.values(accessRoles).flatMap((one) => one[kind][owner] ?? []);
  return {
    groupRoles: 'granted',
    applications: {
      Wiki: {
        url: 'https://wiki.example.com',
        status: wiki,
        applicationRoles: given('applications', 'Wiki'),
      },
    },
    resources: { Handbook: { status: handbook, privileges: given('resources', 'Handbook') } },
    accessRoles,
    structures: { Partners: { status: partners, hasRolesPerGroup: true } },
    groups: GROUPS.map((code, index) => ({
      structure: 'Partners',
      code,
      roles: groupRoles[index].filter(exists),
    })),
    users: { 'ada@example.com': { state: ada } },
    roleAssignments: pairs(ROLES).flatMap(([user, name], index) =>
      held[index] && exists(name) ? [{ user, role: name, ...held[index] }] : [],
    ),
    groupMemberships: members.map(([user, code]) => ({ user, group: `Partners/${code}` })),
  };
}

describe('OneWelcome, on random policies', () => {
  properties({
    open: () => open({ groupRoles: 'granted' }),
    scenarios: fc.record({ before: choices.map(systemOf), after: choices.map(systemOf) }),
    oracle,
    runs: 12,
  });
});
