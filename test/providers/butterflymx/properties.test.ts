import fc from 'fast-check';
import { properties } from '../../support/properties.js';
import { byHand, open, oracle, scope, WEEK } from './fixture.js';

const PEOPLE = ['ada@example.com', 'bob@example.com', 'linus@example.com'];

const some = (names, value) =>
  fc.record(Object.fromEntries(names.map((name) => [name, value])), {
    requiredKeys: [],
    noNullPrototype: true,
  });

const tenant = fc.record(
  {
    unit: fc.constantFrom('Office 1', 'Office 2'),
    accessGroups: fc.subarray(['Default', 'Parking', 'Cyclists']),
    until: fc.constantFrom(undefined, '2090-03-07T12:00:00Z'),
  },
  { noNullPrototype: true },
);

// The oracle's moments tell any two of these apart.
const limits = fc.constantFrom(
  WEEK,
  { ...WEEK, from: '2090-03-07', until: '2090-03-19' },
  { ...WEEK, schedule: { days: ['tue', 'fri'], from: '18:00', until: '21:00' } },
);

const keychain = fc
  .tuple(
    fc.oneof(fc.constant('all'), fc.subarray(['Garage', 'Roof', 'Front door'], { minLength: 1 })),
    fc.subarray(PEOPLE),
    limits,
  )
  .map(([doors, recipients, window]) => ({ unit: 'Office 1', doors, recipients, ...window }));

const system = fc
  .tuple(some(PEOPLE, tenant), some(['Acme A', 'Acme B'], keychain))
  .map(([tenants, keychains]) => ({ scope, tenants, keychains }));

properties({
  async open() {
    const world = await open();
    byHand(world.standIn);
    return world;
  },
  scenarios: fc.record({ before: system, after: system }),
  oracle,
  runs: 15,
});
