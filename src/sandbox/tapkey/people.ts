import { found, refusal } from './errors.js';
import { OWNER_ID, type Contact, type IpUser, type Permission } from './records.js';

const NATIVE_PROVIDER = 'tapkey';

export interface NewContact {
  identifier?: string;
  ipId?: string;
  ipUserId?: string;
  title?: string | null;
  comment?: string | null;
}

/** Contacts, administrators and the users of external identity providers. */
export class People {
  /** Deleted contacts stay, with `isActive` false. */
  readonly contacts = new Map<string, Contact>();
  readonly permissions = new Map<string, Permission>();
  /** Each provider's users, by `ipUserId`. */
  readonly identityProviders = new Map<string, Map<string, IpUser>>();
  readonly #byIdentity = new Map<string, Contact>();
  #lastId = 0;

  contact(id: string): Contact {
    const contact = this.contacts.get(id);
    return found(contact?.isActive ? contact : undefined, 'contact');
  }

  findContact(identity: NewContact): Contact | undefined {
    const contact = this.#byIdentity.get(keyOf(identity));
    return contact?.isActive ? contact : undefined;
  }

  addContact(fields: NewContact): Contact {
    const { ipId = NATIVE_PROVIDER, identifier, ipUserId, title = null, comment = null } = fields;
    if (ipUserId !== undefined) found(this.usersOf(ipId).get(ipUserId), 'user');
    else if (ipId !== NATIVE_PROVIDER) this.usersOf(ipId);
    if (this.findContact(fields)) {
      throw refusal(400, 'A Contact with this data already exists for this owner account.');
    }
    const contact = {
      id: String(this.contacts.size + 1),
      ipId,
      // The vendor does show the four letters, not a JSON null.
      identifier: identifier?.toLowerCase() ?? 'null',
      ipUserId: ipUserId ?? null,
      title,
      comment,
      isActive: true,
    };
    this.contacts.set(contact.id, contact);
    this.#byIdentity.set(keyOf(fields), contact);
    return contact;
  }

  permissionOf(contactId: string): Permission | undefined {
    return [...this.permissions.values()].find((permission) => permission.contactId === contactId);
  }

  addPermission(contactId: string, role: Permission['role']): Permission {
    this.contact(contactId);
    if (this.permissionOf(contactId)) throw refusal(409, 'permission already exists', 'Duplicate');
    const permission = { id: String(++this.#lastId), ownerAccountId: OWNER_ID, contactId, role };
    this.permissions.set(permission.id, permission);
    return permission;
  }

  usersOf(ipId: string): Map<string, IpUser> {
    return found(this.identityProviders.get(ipId), 'identity provider');
  }

  addIpUser(ipId: string, ipUserId: string, identifier: string | null = null): IpUser {
    const users = this.usersOf(ipId);
    if (users.has(ipUserId)) throw refusal(409, 'user already exists', 'Duplicate');
    const id = String(++this.#lastId);
    const user: IpUser = { id, ipId, ipUserId, identifier, status: 'Normal' };
    users.set(ipUserId, user);
    return user;
  }
}

function keyOf({ ipId = NATIVE_PROVIDER, identifier, ipUserId }: NewContact): string {
  return JSON.stringify([ipId, identifier?.toLowerCase(), ipUserId]);
}
