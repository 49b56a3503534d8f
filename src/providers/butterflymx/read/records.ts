import { Secret } from '../../../contract/secret.js';
import type { LiveRecord } from '../../../contract/session.js';
import { splitAddress } from '../api/webhook-address.js';
import type { Context } from '../context.js';
import type { WebhookFields } from '../kinds/webhooks.js';
import { keychainRecords } from './keychains.js';
import type { Snapshot } from './snapshot.js';
import { membershipRecords, pinRecords, tenantRecords, withoutUnfinished } from './tenants.js';

export function recordsOf(listed: Snapshot, context: Context): LiveRecord[] {
  const snapshot = withoutUnfinished(listed, context);
  return [
    ...premisesRecords(snapshot),
    ...tenantRecords(snapshot),
    ...membershipRecords(snapshot),
    ...pinRecords(snapshot, context),
    ...keychainRecords(snapshot, context),
    ...webhookRecords(snapshot),
  ];
}

function premisesRecords({ units, doors, accessGroups }: Snapshot): LiveRecord[] {
  return [
    ...units.map(({ id, label }) => ({ kind: 'units', id, name: label, fields: {} })),
    ...doors.map(({ id, name }) => ({ kind: 'doors', id, name, fields: {} })),
    ...accessGroups.map(({ id, name, units_ids }) => ({
      kind: 'accessGroups',
      id,
      name,
      fields: { units: units_ids },
    })),
  ];
}

function webhookRecords({ webhooks }: Snapshot): LiveRecord[] {
  return webhooks.map(({ id, tenant, attributes }) => {
    const { url, query, project, bindings } = splitAddress(attributes.config.url);
    const fields: WebhookFields = {
      url,
      query: new Secret(query),
      method: attributes.config.method.toLowerCase(),
      tenant,
      bindings: attributes.bindings ?? bindings,
    };
    return { kind: 'webhooks', id, fields, ...(project && { mark: { project } }) };
  });
}
