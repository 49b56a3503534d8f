import type { Kind } from '../../../contract/kind.js';
import { holderOf, limitsOf, normalGrant, type GrantFields } from './grants.js';
import { enforcesHours } from './hardware.js';

/** One lock that a revoked grant was for. It holds names, as its holder or group may be deleted. */
export type RevokedKeyFields = GrantFields & {
  readonly lock: string;
  /** The lock or the card whose sync ends it. */
  readonly awaits: string;
};

export const revokedKeys: Kind<RevokedKeyFields> = {
  name: 'revokedKeys',
  noun: 'revoked key',
  form: 'lookup',
  lingeringLinks: ({ fields }, { look }) => [
    {
      from: { account: holderOf(fields) },
      to: { target: { name: fields.lock } },
      via: fields.lockGroup,
      ...limitsOf(normalGrant(fields), enforcesHours(fields.lock, look)),
      doubt: `the key is revoked, but may work until ${fields.awaits} has synced`,
    },
  ],
};
