import fc from 'fast-check';
import { describe } from 'vitest';
import { conformance } from '../../support/conformance.js';
import { properties } from '../../support/properties.js';
import { fixture, open, oracle, scope } from './fixture.js';

conformance('flinkey', fixture);

const assignment = fc.record(
  {
    user: fc.constantFrom('ada@example.com', 'bob@example.com'),
    car: fc.constantFrom('Van', 'Pool car 1'),
    from: fc.constantFrom('2081-01-01T00:00:00Z', '2082-01-01T00:00:00Z'),
    until: fc.constantFrom('2083-01-01T00:00:00Z', '2084-01-01T00:00:00Z'),
  },
  { requiredKeys: ['user', 'car'] },
);

const system = fc
  .uniqueArray(assignment, { maxLength: 5, selector: ({ user, car, from }) => user + car + from })
  .map((assignments) => ({ scope, assignments: structuredClone(assignments) }));

describe('flinkey, at random', () => {
  // With no delay, each write shows at once, and the oracle sees every state on the way.
  const scenarios = fc.record({ before: system, after: system });
  properties({ open: () => open({ staleReads: 0 }), oracle, scenarios, runs: 20 });
});
