import * as z from 'zod';
import { json, NO_CONTENT } from '../server/stand-in.js';
import { bodyOf, type Api } from './api.js';
import { found, refusal } from './errors.js';
import { contactView } from './views.js';

const name = z.string().min(1);
const labels = { title: z.string().nullish(), comment: z.string().nullish() };

const newContact = z.strictObject({
  identifier: name.optional(),
  email: name.optional(),
  ipId: name.optional(),
  ipUserId: name.optional(),
  ...labels,
});

export function contactRoutes(api: Api): void {
  const { people, grants, options } = api.account;

  api.on('GET /Contacts', 'core:entities', (request) => {
    const contacts = [...people.contacts.values()].filter((contact) => contact.isActive);
    return api.list(request, contacts, contactView);
  });

  api.on('GET /Contacts/{id}', 'core:entities', (_, param) =>
    json(200, contactView(people.contact(param('id')))),
  );

  api.on('PUT /Contacts', 'core:entities', (request) => {
    const { email, identifier = email, ipId, ipUserId, ...rest } = bodyOf(request, newContact);
    if (identifier && !ipUserId) {
      return json(200, contactView(people.addContact({ identifier, ipId, ...rest })));
    }
    // This form has no title or comment, so they are dropped and need a PATCH.
    if (ipId && ipUserId && !identifier) {
      return json(200, contactView(people.addContact({ ipId, ipUserId })));
    }
    throw refusal(400, 'pass either an identifier, or an ipId and an ipUserId');
  });

  api.on('PATCH /Contacts/{id}', 'core:entities', (request, param) => {
    const contact = people.contact(param('id'));
    Object.assign(contact, bodyOf(request, z.strictObject(labels)));
    return json(200, [contactView(contact)]);
  });

  api.on('DELETE /Contacts/{id}', 'core:entities', (_, param) => {
    const contact = people.contact(param('id'));
    const held = grants.current(grants.byContact.get(contact.id)).filter((grant) => grant.active);
    if (people.permissionOf(contact.id)) throw refusal(400, 'contact is an administrator');
    if (options.contactDeletion === 'refuse' && held.length > 0) {
      throw refusal(400, 'contact has active grants');
    }
    if (options.contactDeletion === 'revoke') for (const grant of held) grants.revoke(grant);
    contact.isActive = false;
    return NO_CONTENT;
  });
}

export function permissionRoutes(api: Api): void {
  const { people, options } = api.account;
  const area = 'owneraccount:permissions';
  const newPermission = z.strictObject({ contactId: name, role: z.enum(['Owner', 'Admin']) });
  const permission = (id: string) => found(people.permissions.get(id), 'permission');
  const checkMayEdit = (role: string) => {
    if (role === 'Owner' || !options.adminsEditPermissions) {
      throw refusal(403, 'only the owner may change this permission');
    }
  };

  // No OData is stated for this list, so it ignores paging.
  api.on('GET /Permissions', area, () => json(200, [...people.permissions.values()]));
  api.on('GET /Permissions/{id}', area, (_, param) => json(200, permission(param('id'))));

  api.on('PUT /Permissions', area, (request) => {
    const { contactId, role } = bodyOf(request, newPermission);
    checkMayEdit(role);
    return json(200, people.addPermission(contactId, role));
  });

  api.on('DELETE /Permissions/{id}', area, (_, param) => {
    checkMayEdit(permission(param('id')).role);
    people.permissions.delete(param('id'));
    return NO_CONTENT;
  });
}
