import { PLATFORM_EXTENSION } from './bodies.js';
import type { AccessRole, State, User } from './state.js';

/** One way in. Without `permission`, it is the application or resource itself. */
export interface Access {
  readonly email: string;
  readonly role: string;
  readonly kind: 'application' | 'resource';
  readonly target: string;
  readonly permission?: string;
}

export function accessOf(state: State, user: User, at: Date): Access[] {
  const email = user.profileInformation.emails[0]?.value ?? user.uid;
  return rolesInForce(state, user, at).flatMap((role) =>
    targetsOf(state, role).flatMap(({ kind, target, permissions }) => {
      const access = { email, role: role.name, kind, target };
      return [access, ...permissions.map((permission) => ({ ...access, permission }))];
    }),
  );
}

function rolesInForce(state: State, user: User, at: Date): AccessRole[] {
  if (user.profileInformation[PLATFORM_EXTENSION].state !== 'ACTIVE') return [];
  const now = at.toISOString();
  const assigned = user.roleAssignments.filter(
    ({ startDate, endDate }) => startDate <= now && now < endDate,
  );
  const inherited = state.behaviour.groupRoles === 'granted' ? groupRolesOf(state, user) : [];
  return [...new Set([...assigned, ...inherited].map(({ code }) => code))]
    .flatMap((code) => state.accessRoles.get(code) ?? [])
    .filter(({ status }) => status === 'ACTIVE');
}

function groupRolesOf(state: State, user: User) {
  return user.structureMemberships.flatMap((membership) => {
    const structure = state.structures.get(membership.code);
    if (structure?.status !== 'ACTIVE') return [];
    return membership.groupMemberships.flatMap(
      ({ code }) => structure.groups.get(code)?.roles ?? [],
    );
  });
}

function targetsOf(state: State, role: AccessRole) {
  const applications = role.applications.flatMap(({ applicationCode, applicationRoles }) => {
    const application = state.applications.get(applicationCode);
    if (application?.status !== 'ACTIVE') return [];
    const permissions = application.applicationRoles.filter((name) =>
      applicationRoles.includes(name),
    );
    return { kind: 'application' as const, target: application.name, permissions };
  });
  const resources = role.resources.flatMap(({ resourceCode, privileges }) => {
    const resource = state.resources.get(resourceCode);
    if (resource?.status !== 'ACTIVE') return [];
    const permissions = resource.privileges.filter((name) => privileges.includes(name));
    return { kind: 'resource' as const, target: resource.name, permissions };
  });
  return [...applications, ...resources];
}
