import * as z from 'zod';
import { json, NO_CONTENT, type Request } from '../server/stand-in.js';
import { bodyOf, flag, type Api } from './api.js';
import { refusal } from './errors.js';
import type { Grant } from './records.js';
import { contactGrantView, grantView } from './views.js';

const timestamp = z.iso.datetime({ offset: true }).nullish();
const limits = z.strictObject({
  validFrom: timestamp,
  validBefore: timestamp,
  timeRestrictionIcal: z.string().nullish(),
});
const newGrant = limits.extend({
  boundLockId: z.string(),
  contactId: z.string().nullish(),
  // Assumed: a card is named as it is in replies.
  boundCardId: z.string().nullish(),
  contact: z.strictObject({ identifier: z.string().min(1), ipId: z.string().optional() }).nullish(),
});

export function grantRoutes(api: Api): void {
  const { grants, people, premises, options } = api.account;
  const view = (grant: Grant) => grantView(api.account, grant);
  const sparseView = (grant: Grant) => contactGrantView(api.account, grant);
  const list = (request: Request, rows: Iterable<Grant>) =>
    api.list(request, grants.current(rows), view);
  const ofContact = (id: string) => grants.byContact.get(people.contact(id).id);
  const ofCard = (id: string) => grants.byCard.get(premises.card(id).id);

  function revoke(grant: Grant, dryRun: boolean) {
    const affected = dryRun ? grants.sideEffectsOf(grant) : grants.revoke(grant);
    return {
      dryRun,
      grantRevoked: sparseView(grant),
      grantsAffectedAsSideEffect: affected.map(sparseView),
      rclState: { rclClassStates: null },
    };
  }

  function revokeAll(held: Iterable<Grant>, dryRun: boolean) {
    const active = grants.current(held).filter((grant) => grant.active);
    const results = active.map((grant) => revoke(grant, dryRun));
    return json(200, results);
  }

  api.on('GET /Grants', 'grants', (request) => list(request, grants.byId.values()));
  api.on('GET /Contacts/{id}/Grants', 'grants', (request, param) =>
    api.list(request, grants.current(ofContact(param('id'))), sparseView),
  );
  api.on('GET /BoundCards/{id}/Grants', 'grants', (request, param) =>
    list(request, ofCard(param('id'))),
  );
  // Assumed: the path, which follows that of a contact's grants.
  api.on('GET /LockGroups/{id}/Grants', 'grants', (request, param) =>
    list(request, grants.byTarget.get(premises.group(param('id')).id)),
  );

  api.on('PUT /Grants', 'grants', (request) => {
    const { contact, ...fields } = bodyOf(request, newGrant);
    if (contact) {
      if (fields.contactId) throw refusal(400, 'pass either contact or contactId');
      fields.contactId = (people.findContact(contact) ?? people.addContact(contact)).id;
    }
    return json(200, view(grants.add(fields)));
  });

  // Assumed: reading one grant and patching it follow the routes of contacts.
  api.on('GET /Grants/{id}', 'grants', (_, param) => json(200, view(grants.get(param('id')))));
  if (options.grantUpdates) {
    api.on('PATCH /Grants/{id}', 'grants', (request, param) =>
      json(200, view(grants.update(grants.get(param('id')), bodyOf(request, limits)))),
    );
  }

  api.on('POST /Contacts/{id}/RevokeGrants', 'grants', (request, param) =>
    revokeAll(ofContact(param('id')), flag(request, 'dryRun')),
  );

  // The vendor promises a dry run on none of these, so they ignore `dryRun` and revoke.
  api.on('POST /Grants/{id}/Revoke', 'grants', (_, param) =>
    json(200, revoke(grants.get(param('id')), false)),
  );
  api.on('POST /BoundCards/{id}/RevokeGrants', 'grants', (_, param) =>
    revokeAll(ofCard(param('id')), false),
  );
  api.on('POST /Grants/{id}/DeleteFromCard', 'grants', (_, param) => {
    grants.deleteFromCard(grants.get(param('id')));
    return NO_CONTENT;
  });
}
