import type { NamedTarget } from '../../../contract/access.js';
import { fold } from '../scope.js';

/*
 *   holder --key--> keychain --> door
 *   tenant --> tenant node --membership--> access group
 *   tenant --> unit node --> access group
 *
 * The vendor does not say which doors an access group opens, so the group is itself the target.
 */

export const EVERY_DOOR = { node: 'every door' };

export const tenantNode = (name: string) => ({ node: `tenant ${fold(name)}` });
export const unitNode = (name: string) => ({ node: `unit ${fold(name)}` });
export const keychainNode = (name: string) => ({ node: `keychain ${fold(name)}` });

const to = (target: NamedTarget) => ({ target });

export const toDoor = (name: string) => to({ name });
export const toGroup = (name: string) => to({ name, level: 'access group' });
export const toUnit = (name: string) => to({ name, level: 'unit' });

/** Tenants and key holders alike go by their e-mail address, or else their phone number. */
export const fromAccount = (address: string) => ({
  account: { id: fold(address), aliases: [fold(address)] },
});
