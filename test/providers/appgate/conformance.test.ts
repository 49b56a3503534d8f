import { conformance } from '../../support/conformance.js';
import { fixture } from './fixture.js';

conformance('Appgate', fixture);
