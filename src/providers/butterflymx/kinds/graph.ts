import type { NamedTarget } from '../../../contract/access.js';
import { foldCase } from '../../shared/names.js';

/*
 *   holder --key--> keychain --> door
 *   tenant --> tenant node --membership--> access group
 *   tenant --> unit node --> access group
 *
 * The vendor does not say which doors an access group opens, so the group is itself the target.
 */

export const EVERY_DOOR = { node: 'every door' };

export const tenantNode = (name: string) => ({ node: `tenant ${foldCase(name)}` });
export const unitNode = (name: string) => ({ node: `unit ${foldCase(name)}` });
export const keychainNode = (name: string) => ({ node: `keychain ${foldCase(name)}` });

const to = (target: NamedTarget) => ({ target });

export const toDoor = (name: string) => to({ name });
export const toGroup = (name: string) => to({ name, level: 'access group' });
export const toUnit = (name: string) => to({ name, level: 'unit' });

/** Tenants and key holders alike go by their e-mail address, or else their phone number. */
export const fromAccount = (address: string) => ({
  account: { id: foldCase(address), aliases: [foldCase(address)] },
});
