import { DateTime } from 'luxon';
import { EMPLOYEES } from '../company.js';
import type { AdminConsole } from './console.js';

export function seedDirectory(admin: AdminConsole): void {
  const groups = new Set(EMPLOYEES.flatMap((employee) => employee.groups));
  const structure = admin.addStructure({
    name: 'Acme',
    isNested: false,
    status: 'ACTIVE',
    structureGroups: [...groups].map((code) => ({ code, name: code })),
  });
  for (const employee of EMPLOYEES) admin.addUser({ ...employee, structure: structure.code });
}

export function seedGrants(admin: AdminConsole): void {
  const application = admin.catalogue.applications.add({
    name: 'Payroll',
    url: 'https://payroll.example.com',
    protocol: 'OAuth/OIDC',
    identifier: 'payroll',
    applicationRoles: ['Clerk', 'Auditor'],
  });
  const role = admin.catalogue.accessRoles.add({
    name: 'Payroll clerk',
    status: 'ACTIVE',
    applications: [{ applicationCode: application.code, applicationRoles: ['Clerk'] }],
  });
  admin.assignRole('nora@example.com', role.code);
  admin.assignRole('omar@example.com', role.code);
  admin.recordLogin('nora@example.com', 'payroll', DateTime.utc().minus({ days: 2 }).toJSDate());
}
