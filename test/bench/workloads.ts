import { AppgateStandIn } from '../../src/sandbox/appgate/index.js';
import { BayoosoftStandIn } from '../../src/sandbox/bayoosoft/index.js';
import { ButterflyMxStandIn } from '../../src/sandbox/butterflymx/index.js';
import { EasySecureStandIn } from '../../src/sandbox/easysecure/index.js';
import { FlinkeyStandIn } from '../../src/sandbox/flinkey/index.js';
import { OneWelcomeStandIn } from '../../src/sandbox/onewelcome/index.js';
import { TapkeyStandIn } from '../../src/sandbox/tapkey/index.js';

const upTo = (amount) => Array.from({ length: amount }, (_, index) => index);
const named = (amount, entry) => Object.fromEntries(upTo(amount).map(entry));
const email = (index) => `user${index}@example.com`;

/** `{ tokenUrl: { env: 'TAPKEY_TOKEN_URL' } }` */
const fromEnvironment = (vendor, ...keys) =>
  Object.fromEntries(
    keys.map((key) => [key, { env: `${vendor}_${key.replace(/[A-Z]/g, '_$&')}`.toUpperCase() }]),
  );

const vpn = (system) => ({
  appgate: {
    vpn: { connection: fromEnvironment('appgate', 'url', 'username', 'password'), ...system },
  },
});

const office = (system) => ({
  tapkey: {
    office: {
      connection: {
        ...fromEnvironment('tapkey', 'url', 'tokenUrl', 'clientId', 'clientSecret'),
        ownerAccountId: '1',
      },
      ...system,
    },
  },
});

const entitlement = (index, port = 443) => ({
  site: 'Default Site',
  conditions: ['Always'],
  actions: [
    {
      subtype: 'tcp_up',
      action: 'allow',
      hosts: [`10.1.${index >> 8}.${index & 255}`],
      ports: [port],
    },
  ],
});

const policy = (group, entitlements) => ({
  expression: `return claims.user.groups.indexOf("group${group}") >= 0;`,
  entitlements: entitlements.map((index) => `app${index}`),
});

/** Four entitlements to each policy. */
export function appgateObjects(size) {
  const policies = size / 5;
  return vpn({
    entitlements: named(size - policies, (index) => [`app${index}`, entitlement(index)]),
    policies: named(policies, (index) => [
      `policy${index}`,
      policy(
        index,
        upTo(4).map((offset) => index * 4 + offset),
      ),
    ]),
  });
}

const POLICIES = 1500;

/** Each policy grants three entitlements, and shares each with two neighbours. */
export function crowdedController({ editedPolicies = 0, editedEntitlements = 0 } = {}) {
  const grantsOf = (index) =>
    (index < editedPolicies ? [0, 1, 7] : [0, 1, 2]).map((offset) => (index + offset) % POLICIES);
  return vpn({
    entitlements: named(POLICIES, (index) => [
      `app${index}`,
      entitlement(index, index < editedEntitlements ? 8443 : 443),
    ]),
    policies: named(POLICIES, (index) => [`policy${index}`, policy(index, grantsOf(index))]),
  });
}

/** Everyone is in five groups, and no two people in the same five. */
export function connectPeople(standIn, amount) {
  for (const index of upTo(amount)) {
    const stride = 101 + Math.floor(index / POLICIES) * 97;
    standIn.connect(`user${index}`, {
      groups: upTo(5).map((step) => `group${(index + step * stride) % POLICIES}`),
    });
  }
}

const FOLDERS = ['Engineering', 'Finance', 'Sales', 'Public'];
const CARS = ['Pool car 1', 'Pool car 2', 'Van'];

/** For each line of the table, a stand-in and a source of about `size` objects or people. */
export const SCALING = {
  Appgate: (size) => [new AppgateStandIn({ bare: true }), appgateObjects(size)],

  Tapkey: (size) => [
    new TapkeyStandIn({ bare: true }),
    office({
      contacts: named(size / 2, (index) => [email(index), {}]),
      grants: upTo(size / 2).map((index) => ({ contact: email(index), lock: 'Entrance' })),
    }),
  ],

  BAYOOSOFT(size) {
    const standIn = new BayoosoftStandIn({ bare: true });
    const users = upTo(size / FOLDERS.length).map((index) => `ACME\\user${index}`);
    for (const user of users) standIn.state.directory.addUser(user);
    const permissions = users.flatMap((user) =>
      FOLDERS.map((name) => ({ folder: `\\\\files\\acme\\${name}`, user, permission: 'read' })),
    );
    const connection = fromEnvironment('bayoosoft', 'url', 'username', 'password');
    return [standIn, { bayoosoft: { files: { connection, permissions } } }];
  },

  OneWelcome: (size) => [
    new OneWelcomeStandIn({ bare: true }),
    {
      onewelcome: {
        portal: {
          connection: fromEnvironment('onewelcome', 'url', 'apiKey'),
          resources: named(size / 2, (index) => [`resource${index}`, { privileges: ['read'] }]),
          accessRoles: named(size / 2, (index) => [
            `role${index}`,
            { resources: { [`resource${index}`]: ['read'] } },
          ]),
        },
      },
    },
  ],

  ButterflyMX: (size) => [
    new ButterflyMxStandIn({ bare: true }),
    {
      butterflymx: {
        house: {
          connection: {
            ...fromEnvironment('butterflymx', 'url', 'tokenUrl', 'accessToken'),
            building: 'Acme House',
          },
          scope: { keychains: ['Guest *'] },
          keychains: named(size / 2, (index) => [
            `Guest ${index}`,
            {
              unit: 'Office 1',
              doors: ['Front door'],
              from: '2090-01-02T00:00:00Z',
              until: '2090-06-30T00:00:00Z',
              recipients: [email(index)],
            },
          ]),
        },
      },
    },
  ],

  EasySecure: (size) => [
    new EasySecureStandIn({ bare: true }),
    {
      easysecure: {
        doors: {
          connection: {
            ...fromEnvironment('easysecure', 'url', 'companyId'),
            markerField: 'info14',
            timeZone: 'UTC',
          },
          users: named(size, (index) => [
            `user${index}`,
            { id: index + 1, lastName: 'User', groups: ['Office'] },
          ]),
        },
      },
    },
  ],

  flinkey(size) {
    const standIn = new FlinkeyStandIn({ bare: true });
    const assignments = upTo(size).map((index) => ({
      user: email(index),
      car: CARS[index % CARS.length],
    }));
    // Through the portal, since each write through the API is polled for.
    const carIds = new Map([...standIn.cars.values()].map(({ name, id }) => [name, id]));
    for (const { user, car } of assignments) {
      standIn.assignments.add({
        userId: standIn.addUser(user).id,
        carId: carIds.get(car),
        start: '2020-01-01T00:00:00.000Z',
      });
    }
    const connection = fromEnvironment(
      'flinkey',
      'url',
      'apiKey',
      'customerId',
      'username',
      'password',
    );
    return [standIn, { flinkey: { fleet: { connection, scope: { cars: CARS }, assignments } } }];
  },

  'People in roles': (size) => [
    new TapkeyStandIn({ bare: true }),
    {
      ...office({}),
      people: named(size, (index) => [`user${index}`, { email: email(index) }]),
      roles: {
        staff: { grants: { office: { locks: ['Entrance'] } } },
        ...named(size / 50, (team) => [
          `team${team}`,
          { includes: ['staff'], members: upTo(50).map((index) => `user${team * 50 + index}`) },
        ]),
      },
    },
  ],
};
