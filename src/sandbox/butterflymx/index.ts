import { Router } from '../server/router.js';
import { json, type Purpose, type Reply, type Request, type StandIn } from '../server/stand-in.js';
import { serveAccessGroups } from './access-groups.js';
import { serveAccessTools } from './access-tools.js';
import { Auth, DEFAULT_CREDENTIALS, type Credentials } from './auth.js';
import { DEFAULT_BEHAVIOUR, type Behaviour } from './behaviour.js';
import { AdminConsole } from './console.js';
import { serveIntegrations } from './integrations.js';
import { serveKeychains } from './keychains.js';
import { servePremises } from './premises.js';
import { seedGrants, seedPremises } from './seed.js';
import { State, type Building } from './state.js';
import { serveTenants } from './tenants.js';
import { serveVirtualKeys } from './virtual-keys.js';

const TOKEN_PATH = '/oauth/token';

const UNAUTHORIZED = json(401, {
  errors: [{ field: 'base', code: 'unauthorized', messages: 'Unauthorized' }],
});

const NO_SUCH_ROUTE: Reply = {
  status: 404,
  headers: { 'content-type': 'text/html' },
  body: '<!DOCTYPE html><html><body><h1>Not found</h1></body></html>',
};

export interface ButterflyMxOptions extends Partial<Behaviour> {
  /** Seed the premises and the facilities tenant, but no keychain or group member. */
  readonly bare?: boolean;
  readonly credentials?: Partial<Credentials>;
}

/**
 * ButterflyMX's V4 API, as a building administrator sees it.
 *
 * "Acme House" has the units Facilities, Office 1 and Office 2; the doors Front door, Garage, Bike
 * room and Roof; the access groups Default, Parking, Cyclists and Maintenance; and the tenant
 * xenia@example.com. Unless `bare`, she is in Maintenance and hosts the keychain "Server move",
 * whose one key is held by linus@example.com.
 *
 * ```ts
 * const vendor = new ButterflyMxStandIn({ afterTenantDelete: 'cascade' });
 * const key = vendor.console.issueKey(vendor.console.keychain('Server move'), 'eve@example.com');
 * vendor.console.useKey(key, vendor.console.door('Garage'));
 * vendor.console.access(); // who can really open what
 * vendor.state.messages; // what would have been e-mailed or texted
 * vendor.auth.refreshToken; // the one that a client should have stored
 * ```
 *
 * `state` is plain data that may be edited. `Behaviour` lists the options for what the vendor leaves
 * unsaid. Use the refresh token, not the ready access token, to see a token expire.
 */
export class ButterflyMxStandIn implements StandIn {
  readonly state: State;
  readonly console: AdminConsole;
  readonly auth: Auth;
  /** Acme House. */
  readonly building: Building;
  readonly #router = new Router();

  constructor({ bare, credentials, ...behaviour }: ButterflyMxOptions = {}) {
    this.state = new State({ ...DEFAULT_BEHAVIOUR, ...behaviour });
    this.console = new AdminConsole(this.state);
    this.auth = new Auth({ ...DEFAULT_CREDENTIALS, ...credentials });

    servePremises(this.#router, this.state);
    serveTenants(this.#router, this.state);
    serveAccessGroups(this.#router, this.state);
    serveAccessTools(this.#router, this.state);
    serveKeychains(this.#router, this.state);
    serveVirtualKeys(this.#router, this.state);
    serveIntegrations(this.#router, this.state, 'buildings');
    serveIntegrations(this.#router, this.state, 'tenants');

    this.building = seedPremises(this.console);
    if (!bare) seedGrants(this.console);
    // The seed's messages went out long ago.
    this.state.messages.length = 0;
  }

  handle(request: Request): Reply {
    if (request.method === 'POST' && request.path === TOKEN_PATH) return this.auth.refresh(request);
    if (!this.auth.admits(request)) return UNAUTHORIZED;
    return this.#router.handle(request) ?? NO_SUCH_ROUTE;
  }

  purposeOf(request: Request): Purpose {
    if (request.path === TOKEN_PATH) return 'login';
    return request.method === 'GET' ? 'read' : 'write';
  }

  environment(url: string): Record<string, string> {
    const { credentials } = this.auth;
    return {
      BUTTERFLYMX_URL: url,
      BUTTERFLYMX_TOKEN_URL: url + TOKEN_PATH,
      BUTTERFLYMX_CLIENT_ID: credentials.clientId,
      BUTTERFLYMX_CLIENT_SECRET: credentials.clientSecret,
      BUTTERFLYMX_REFRESH_TOKEN: this.auth.refreshToken,
      BUTTERFLYMX_ACCESS_TOKEN: credentials.accessToken,
      BUTTERFLYMX_SAMPLE_PIN: '058317',
    };
  }

  expireTokens(): void {
    this.auth.tokens.expireAll();
  }
}
