import fc from 'fast-check';
import { properties } from '../../support/properties.js';
import { acme, CRM, FINANCE, HANDBOOK, LEDGER, open, oracle } from './fixture.js';

const user = fc.constantFrom('ada', 'bob').map((name) => ({ user: acme(name) }));
const profile = fc.constantFrom('Accountants', 'Field sales').map((name) => ({ profile: name }));
const end = fc.constantFrom({}, { valid_through: '2090-06-30' }, { valid_through: '2091-01-01' });
const start = fc.constantFrom({}, { valid_from: '2090-01-01' });
const level = fc.oneof(
  fc.record({ folder: fc.constant(FINANCE), permission: fc.constantFrom('read', 'write') }),
  fc.record({
    site: fc.constant(HANDBOOK),
    permission: fc.constantFrom('read', 'write', 'design'),
  }),
  fc.record({ item: fc.constant(CRM), permission: fc.constantFrom('visitor', 'member') }),
  fc.record({
    item: fc.constant(LEDGER),
    permission: fc.subarray(['view', 'book', 'approve'], { minLength: 1 }),
  }),
);

const joined = (...parts) => fc.tuple(...parts).map((values) => Object.assign({}, ...values));

const policy = fc.record({
  permissions: fc.uniqueArray(joined(level, fc.oneof(user, profile), end), {
    maxLength: 8,
    selector: (each) => `${each.folder ?? each.site ?? each.item} ${each.user ?? each.profile}`,
  }),
  memberships: fc.uniqueArray(joined(profile, user, start, end), {
    maxLength: 3,
    selector: (each) => `${each.profile} ${each.user}`,
  }),
});

function prepare({ standIn }) {
  standIn.console.grant('Accountants', acme('nora'), 'profilemembership');
  standIn.console.grant(FINANCE, acme('nora'), 'read');
}

properties({
  open: () => open({ bare: true }),
  scenarios: fc.record({ before: policy, after: policy, prepare: fc.constant(prepare) }),
  oracle,
  runs: 20,
});
