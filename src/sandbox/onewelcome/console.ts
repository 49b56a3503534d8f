import type * as z from 'zod';
import { accessOf, type Access } from './access.js';
import * as bodies from './bodies.js';
import type { Catalogue } from './catalogue.js';
import { newCode, type PlatformRole, type State, type Structure, type User } from './state.js';
import { addStructure } from './structures.js';
import { addUser, userByEmail } from './users.js';

interface NewUser {
  readonly email: string;
  readonly firstName?: string;
  readonly lastName?: string;
  readonly structure: string;
  readonly groups: readonly string[];
}

/** What an administrator, or one of the vendor's scheduled rules, does behind the API's back. */
export class AdminConsole {
  constructor(
    private readonly state: State,
    readonly catalogue: Catalogue,
  ) {}

  addStructure(
    fields: z.input<typeof bodies.structure> & {
      structureGroups?: z.input<typeof bodies.groupTree>[];
    },
  ): Structure {
    return addStructure(this.state, fields);
  }

  addPlatformRole(name: string, type: PlatformRole['type']): PlatformRole {
    const role = { code: newCode('role'), name, type };
    this.state.platformRoles.set(role.code, role);
    return role;
  }

  /** `structure` and `groups` are codes. */
  addUser({ email, firstName, lastName, structure, groups }: NewUser): User {
    return addUser(this.state, {
      profileInformation: {
        name: { givenName: firstName, familyName: lastName },
        emails: [{ value: email, type: 'work', primary: true }],
      },
      structureMemberships: [
        { code: structure, groupMemberships: groups.map((code) => ({ code })) },
      ],
    });
  }

  user(email: string): User {
    const user = userByEmail(this.state, email);
    if (!user) throw new Error(`The sandbox has no user ${email}`);
    return user;
  }

  assignRole(email: string, code: string, dates?: { startDate?: string; endDate?: string }): void {
    this.revokeRole(email, code);
    this.user(email).roleAssignments.push(bodies.assignment.parse({ code, ...dates }));
  }

  revokeRole(email: string, code: string): void {
    const user = this.user(email);
    user.roleAssignments = user.roleAssignments.filter((held) => held.code !== code);
  }

  acceptInvitation(email: string): void {
    const user = this.user(email);
    user.managed = true;
    user.profileInformation[bodies.PLATFORM_EXTENSION].state = 'ACTIVE';
  }

  recordLogin(email: string, application: string, at = new Date()): void {
    this.state.events.push({
      event_type_id: '101',
      event_type_details: { category: 'AUTHENTICATION', name: 'login' },
      timestamp: at.toISOString(),
      end_user: { id: this.user(email).uid },
      client_application: { id: application },
    });
  }

  /** Who really has what, including people whom the API does not list. */
  access(at = new Date()): Access[] {
    return [...this.state.users.values()].flatMap((user) => accessOf(this.state, user, at));
  }
}
