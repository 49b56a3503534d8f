import { PLATFORM_EXTENSION } from '../../../src/sandbox/onewelcome/bodies.js';
import { OneWelcomeStandIn } from '../../../src/sandbox/onewelcome/index.js';
import { openWorld } from '../../support/world.js';

const NOW = new Date('2030-01-01T00:00:00Z');
export const WAIVED = { allow: ['mass-revocation'] };

export const API_KEY = { url: { env: 'ONEWELCOME_URL' }, apiKey: { env: 'ONEWELCOME_API_KEY' } };
export const LOGIN = {
  url: { env: 'ONEWELCOME_URL' },
  tokenUrl: { env: 'ONEWELCOME_TOKEN_URL' },
  clientId: { env: 'ONEWELCOME_CLIENT_ID' },
  clientSecret: { env: 'ONEWELCOME_CLIENT_SECRET' },
  username: { env: 'ONEWELCOME_USERNAME' },
  password: { env: 'ONEWELCOME_PASSWORD' },
};

/** A tenant whose server caps every page at `pageCap` items, whatever was asked for. */
class Tenant extends OneWelcomeStandIn {
  pageCap = Infinity;

  override handle(request) {
    const query = new URLSearchParams(request.query);
    if (Number(query.get('limit')) > this.pageCap) query.set('limit', String(this.pageCap));
    return super.handle({ ...request, query });
  }
}

export function open({ connection = LOGIN, pageCap = Infinity, ...options } = {}) {
  const standIn = Object.assign(new Tenant(options), { pageCap });
  return openWorld({ vendor: 'onewelcome', standIn, connection, now: NOW });
}

export const named = (table, name) => [...table.values()].find((item) => item.name === name);

export function rolesOf({ state, console }, email) {
  const nameOf = ({ code }) => (state.accessRoles.get(code) ?? state.platformRoles.get(code)).name;
  return console.user(email).roleAssignments.map(nameOf).sort();
}

/** One instant in each stretch between the dates that the tests use. */
const INSTANTS = ['2030-06-01', '2031-06-01', '2032-06-01', '2033-06-01'];

/** Who can do what, and when, asked of the stand-in alone. */
export function oracle(standIn) {
  return INSTANTS.flatMap((instant) => [
    ...standIn.console.access(new Date(instant)).map(({ email, kind, target, permission }) => {
      const words = [permission, kind === 'resource' && kind, target];
      return [email, words.filter(Boolean).join(' '), instant];
    }),
    ...membershipsIn(standIn.state).map((membership) => [...membership, instant]),
  ]);
}

function membershipsIn({ users, structures }) {
  return [...users.values()]
    .filter(({ profileInformation }) => profileInformation[PLATFORM_EXTENSION].state === 'ACTIVE')
    .flatMap(({ profileInformation: { emails }, structureMemberships }) =>
      structureMemberships.flatMap(({ code, groupMemberships }) => {
        const { name, status } = structures.get(code);
        if (status !== 'ACTIVE') return [];
        return groupMemberships.map((group) => [emails[0].value, `group ${name}/${group.code}`]);
      }),
    );
}

/** A small system: Ada edits in the wiki. */
export function wiki(more = {}) {
  return {
    applications: {
      Wiki: {
        url: 'https://wiki.example.com',
        identifier: 'wiki',
        applicationRoles: ['Read', 'Edit'],
      },
    },
    accessRoles: { Editor: { applications: { Wiki: ['Edit'] } } },
    roleAssignments: [{ user: 'ada@example.com', role: 'Editor' }],
    ...more,
  };
}
