import { Router } from '../server/router.js';
import { json, type Purpose, type Reply, type Request, type StandIn } from '../server/stand-in.js';
import { Auth, DEFAULT_CREDENTIALS, type Credentials } from './auth.js';
import { catalogueOf, type Catalogue } from './catalogue.js';
import { AdminConsole } from './console.js';
import { EVENT_MEDIA_TYPE, eventActions } from './events.js';
import { groupActions } from './groups.js';
import { EVENTS_BASE, RITM_BASE, ROUTES, TOKEN_PATH } from './routes.js';
import type { Operation, Routes } from './routes.js';
import { seedDirectory, seedGrants } from './seed.js';
import { DEFAULT_BEHAVIOUR, State, type Behaviour } from './state.js';
import { structureActions } from './structures.js';
import { userActions } from './users.js';
import { refuse, type Action } from './wire.js';

export interface OneWelcomeOptions extends Partial<Behaviour> {
  /** Seed the people and their structure, but no application or role. */
  readonly bare?: boolean;
  readonly credentials?: Partial<Credentials>;
  readonly routes?: Partial<Routes>;
}

/**
 * OneWelcome's RITM API and Event API. Paths, statuses and error bodies are invented.
 *
 * Every employee is a user in the structure "Acme", whose groups are `staff` and the teams. Unless
 * `bare`, Nora and Omar hold the role "Payroll clerk" for the application "Payroll".
 *
 * ```ts
 * const vendor = new OneWelcomeStandIn({ lists: 'merge', routes: { listUsers: 'GET /people' } });
 * const role = vendor.console.catalogue.accessRoles.add({ name: 'Reader', status: 'ACTIVE' });
 * vendor.console.assignRole('ada@example.com', role.code);
 * vendor.console.user('bob@example.com').managed = false; // hides him from the API
 * vendor.console.access(); // who really has what
 * ```
 *
 * `state` is plain data that may be edited. A write through the API replaces the stored object, so
 * look it up again afterwards. `Behaviour` lists the options for what the vendor leaves unsaid.
 */
export class OneWelcomeStandIn implements StandIn {
  readonly state: State;
  readonly console: AdminConsole;
  /** The routes being served, overrides included. */
  readonly routes: Routes;
  readonly #auth: Auth;
  readonly #router = new Router();

  constructor({ bare, credentials, routes, ...behaviour }: OneWelcomeOptions = {}) {
    this.state = new State({ ...DEFAULT_BEHAVIOUR, ...behaviour });
    this.console = new AdminConsole(this.state, catalogueOf(this.state));
    this.routes = { ...ROUTES, ...routes };
    this.#auth = new Auth({ ...DEFAULT_CREDENTIALS, ...credentials });
    this.#router.on(`POST ${TOKEN_PATH}`, (request) => this.#auth.logIn(request));

    const actions = actionsOf(this.state, this.console.catalogue);
    // Fixed paths go first, so that /users/{uid} cannot swallow /users/me.
    const rank = (operation: Operation) => Number(this.routes[operation].includes('{'));
    const operations = (Object.keys(ROUTES) as Operation[]).sort((a, b) => rank(a) - rank(b));
    for (const operation of operations) this.#serve(operation, actions[operation]);

    seedDirectory(this.console);
    if (!bare) seedGrants(this.console);
  }

  handle(request: Request): Reply {
    return this.#router.handle(request) ?? refuse(404, `Cannot ${request.method} ${request.path}`);
  }

  purposeOf(request: Request): Purpose {
    if (request.path === TOKEN_PATH) return 'login';
    return request.method === 'GET' ? 'read' : 'write';
  }

  environment(url: string): Record<string, string> {
    const { credentials } = this.#auth;
    return {
      ONEWELCOME_URL: url + RITM_BASE,
      ONEWELCOME_TOKEN_URL: url + TOKEN_PATH,
      ONEWELCOME_EVENTS_URL: url + EVENTS_BASE,
      ONEWELCOME_API_KEY: credentials.apiKey,
      ONEWELCOME_CLIENT_ID: credentials.clientId,
      ONEWELCOME_CLIENT_SECRET: credentials.clientSecret,
      ONEWELCOME_USERNAME: credentials.username,
      ONEWELCOME_PASSWORD: credentials.password,
    };
  }

  expireTokens(): void {
    this.#auth.tokens.expireAll();
  }

  #serve(operation: Operation, action: Action): void {
    const base = operation === 'addEvent' || operation === 'listEvents' ? EVENTS_BASE : RITM_BASE;
    const route = this.routes[operation].replace(' ', ` ${base}`).replace(/\{\w+\}/, '{id}');
    const status = route.startsWith('POST') ? 201 : 200;
    const mediaType = operation === 'addEvent' ? EVENT_MEDIA_TYPE : undefined;
    this.#router.on(route, (request, param) => {
      this.#auth.authorize(request, operation);
      return json(status, action(request, param('id')), mediaType);
    });
  }
}

function actionsOf(state: State, catalogue: Catalogue): Record<Operation, Action> {
  const { categories, applications, resourceTypes, resources, accessRoles } = catalogue;
  return {
    listApplicationCategories: categories.list,
    createApplicationCategory: categories.create,
    getApplicationCategory: categories.get,
    updateApplicationCategory: categories.update,
    deleteApplicationCategory: categories.delete,
    listApplications: applications.list,
    createApplication: applications.create,
    getApplication: applications.get,
    updateApplication: applications.update,
    deleteApplication: applications.delete,
    listResourceTypes: resourceTypes.list,
    createResourceType: resourceTypes.create,
    getResourceType: resourceTypes.get,
    updateResourceType: resourceTypes.update,
    deleteResourceType: resourceTypes.delete,
    listResources: resources.list,
    createResource: resources.create,
    getResource: resources.get,
    updateResource: resources.update,
    deleteResource: resources.delete,
    listAccessRoles: accessRoles.list,
    createAccessRole: accessRoles.create,
    getAccessRole: accessRoles.get,
    updateAccessRole: accessRoles.update,
    deleteAccessRole: accessRoles.delete,
    ...structureActions(state),
    ...groupActions(state),
    ...userActions(state),
    ...eventActions(state),
  };
}
