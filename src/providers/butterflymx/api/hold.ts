/**
 * The dates of a tenant who is not to be let in yet. The vendor returns only the end, so that is
 * an instant which nobody would choose, and by which a later run knows such a tenant.
 */
export const ON_HOLD = { active_at: '2099-01-01T00:00:00Z', inactive_at: '2099-01-02T03:04:05Z' };
