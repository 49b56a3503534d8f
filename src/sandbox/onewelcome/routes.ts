export const RITM_BASE = '/ritm/api/v1';
export const EVENTS_BASE = '/event/api/v2';
export const TOKEN_PATH = '/auth/oauth2.0/v1/token';

/**
 * The vendor publishes no paths, so every one of these is invented. Only two verbs are known: GET
 * to list users and PATCH to edit one. Events are under `EVENTS_BASE`, the rest under `RITM_BASE`.
 */
export const ROUTES = {
  listApplicationCategories: 'GET /applicationCategories',
  createApplicationCategory: 'POST /applicationCategories',
  getApplicationCategory: 'GET /applicationCategories/{code}',
  updateApplicationCategory: 'PATCH /applicationCategories/{code}',
  deleteApplicationCategory: 'DELETE /applicationCategories/{code}',

  listApplications: 'GET /applications',
  createApplication: 'POST /applications',
  getApplication: 'GET /applications/{code}',
  updateApplication: 'PATCH /applications/{code}',
  deleteApplication: 'DELETE /applications/{code}',

  listResourceTypes: 'GET /resourceTypes',
  createResourceType: 'POST /resourceTypes',
  getResourceType: 'GET /resourceTypes/{code}',
  updateResourceType: 'PATCH /resourceTypes/{code}',
  deleteResourceType: 'DELETE /resourceTypes/{code}',

  listResources: 'GET /resources',
  createResource: 'POST /resources',
  getResource: 'GET /resources/{code}',
  updateResource: 'PATCH /resources/{code}',
  deleteResource: 'DELETE /resources/{code}',

  listAccessRoles: 'GET /accessRoles',
  createAccessRole: 'POST /accessRoles',
  getAccessRole: 'GET /accessRoles/{code}',
  updateAccessRole: 'PATCH /accessRoles/{code}',
  deleteAccessRole: 'DELETE /accessRoles/{code}',

  listStructures: 'GET /structures',
  createStructure: 'POST /structures',
  getStructure: 'GET /structures/{code}',
  updateStructure: 'PATCH /structures/{code}',

  listGroups: 'GET /groups',
  createGroup: 'POST /groups',
  getGroup: 'GET /groups/{code}',
  updateGroup: 'PATCH /groups/{code}',
  deleteGroup: 'DELETE /groups/{code}',

  listUsers: 'GET /users',
  createUser: 'POST /users',
  updateUser: 'PATCH /users/{uid}',
  inviteUser: 'POST /users/invite',
  getProfile: 'GET /profile',

  addEvent: 'POST /events',
  listEvents: 'GET /events',
};

export type Operation = keyof typeof ROUTES;
export type Routes = Record<Operation, string>;
