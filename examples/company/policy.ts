import type { Project, ProjectProps } from 'grantline';
import { declareResources } from './resources.js';
import { declareRoles } from './roles.js';
import { connectSystems, TIME_ZONE } from './systems.js';

export const SETTINGS: ProjectProps = { timeZone: TIME_ZONE };

export function declarePolicy(project: Project): void {
  const systems = connectSystems(project);
  const resources = declareResources(systems);
  const { dba, onCall, finance, approvers } = declareRoles(project, systems, resources);

  // Every plan must keep these true, counting what was given by hand too.
  project
    .test({ who: 'ada', can: 'tcp 10.1.0.5:5432' })
    .test({ who: 'rosa', cannot: 'Server room' })
    .test({ name: 'The database is for those who run it', to: '10.1.0.5', only: [dba, onCall] })
    .test({ name: 'Nobody approves their own bookings', separate: [finance, approvers] });
}
