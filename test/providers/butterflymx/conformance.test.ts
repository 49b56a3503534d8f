import { describe } from 'vitest';
import { conformance } from '../../support/conformance.js';
import { faults } from '../../support/faults.js';
import { fixture, keychain, scope } from './fixture.js';

conformance('ButterflyMX', fixture, { withFaults: false });

// Every fault sets the system up anew, so it holds no more than the faulted apply needs.
describe('ButterflyMX', () => {
  faults({
    ...fixture,
    system: { scope, keychains: { 'Acme survey': keychain() } },
    changed: {
      scope,
      tenants: { 'bob@example.com': { unit: 'Office 2' } },
      keychains: { 'Acme survey': keychain({ doors: ['Garage', 'Roof'] }) },
    },
  });
});
