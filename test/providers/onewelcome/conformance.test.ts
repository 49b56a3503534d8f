import { conformance } from '../../support/conformance.js';
import { faults } from '../../support/faults.js';
import { fixture } from './fixture.js';

conformance('OneWelcome', fixture, { withFaults: false });

// Each fault at each write starts from a new tenant, so this holds only what the writes touch.
const user = 'nora@example.com';
const system = {
  accessRoles: { Books: { applications: { Payroll: ['Clerk', 'Auditor'] } } },
  structures: { Teams: {} },
  groups: [{ structure: 'Teams', code: 'red' }],
  roleAssignments: [{ user, role: 'Books' }],
  groupMemberships: [{ user, group: 'Teams/red' }],
};
const changed = {
  ...system,
  accessRoles: {
    Books: { applications: { Payroll: ['Clerk'] } },
    Audit: { applications: { Payroll: ['Auditor'] } },
  },
  roleAssignments: [{ user, role: 'Audit' }],
  groupMemberships: [],
};

faults({ ...fixture, system, changed });
