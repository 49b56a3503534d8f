import { EMPLOYEES } from '../company.js';
import { FORM } from '../server/body.js';
import type { Router } from '../server/router.js';
import { json, type Purpose, type Reply, type Request, type StandIn } from '../server/stand-in.js';
import { Tokens } from '../server/tokens.js';
import { Assignments } from './assignments.js';
import { checkMediaType, gatewayRefusal, refusal } from './errors.js';
import { Fleet } from './fleet.js';
import { DEFAULTS, type FlinkeyOptions } from './options.js';
import { routesOf } from './routes.js';

const BASE_PATH = '/v3';
const TOKEN_PATH = `${BASE_PATH}/oauth2/token`;

/** One user's use of one car. `who` is an e-mail address, `car` a name. */
export interface Opening {
  readonly who: string;
  readonly car: string;
  readonly start: string;
  readonly end: string | null;
}

/**
 * flinkey's management API for one customer.
 *
 * It starts with a user for every employee and four cars with boxes: Pool car 1, Pool car 2 and
 * Van, which make up the group Pool, and Director's car. Unless `bare`, owner@example.com has a
 * hand-made assignment to the last.
 *
 * An assignment write is accepted at once and happens later: after `staleReads` reads of that
 * car's assignments, or at `assignments.settle()`. Play the portal with `addUser`, `addCar`,
 * `recordEvent`, `assignments.add` and `assignments.remove`, which act at once:
 *
 *     const userId = flinkey.addUser('eve@example.com').id;
 *     const carId = flinkey.addCar('Truck').id;
 *     flinkey.assignments.add({ userId, carId, start: '2026-01-01T00:00:00.000Z' });
 *     flinkey.openings();
 */
export class FlinkeyStandIn extends Fleet implements StandIn {
  readonly options: FlinkeyOptions;
  readonly assignments: Assignments;
  /** Set it to false and the account still logs in, but every other call gets a 404. */
  isManager = true;
  readonly #tokens = new Tokens();
  readonly #router: Router;

  constructor(options: Partial<FlinkeyOptions> = {}) {
    super();
    this.options = { ...DEFAULTS, ...options };
    this.assignments = new Assignments(this, this.options);
    this.#router = routesOf(this, this.assignments, this.options);
    this.#seed();
  }

  /** Who may use which car, leaving out the writes that have not happened yet. */
  openings(): Opening[] {
    return [...this.assignments.byId.values()].flatMap(({ userId, carId, start, end }) => {
      const user = userId === null ? undefined : this.users.get(userId);
      const car = this.cars.get(carId);
      return user && car ? { who: user.emailAddress, car: car.name, start, end } : [];
    });
  }

  handle(request: Request): Reply {
    if (request.headers['flinkey-api-key'] !== this.options.apiKey) {
      throw gatewayRefusal(
        401,
        'Access denied due to invalid subscription key. Make sure to provide a valid key for an active subscription.',
      );
    }
    if (request.method === 'POST' && request.path === TOKEN_PATH) return this.#logIn(request);

    this.#checkCaller(request);
    const path = request.path.slice(BASE_PATH.length);
    const reply =
      request.path.startsWith(`${BASE_PATH}/`) && this.#router.handle({ ...request, path });
    if (!reply) throw gatewayRefusal(404, 'Resource not found');
    return reply;
  }

  purposeOf({ method, path }: Request): Purpose {
    if (path === TOKEN_PATH) return 'login';
    return method === 'GET' ? 'read' : 'write';
  }

  environment(url: string): Record<string, string> {
    return {
      FLINKEY_URL: url + BASE_PATH,
      FLINKEY_API_KEY: this.options.apiKey,
      FLINKEY_CUSTOMER_ID: this.options.customerId,
      FLINKEY_USERNAME: this.options.username,
      FLINKEY_PASSWORD: this.options.password,
    };
  }

  expireTokens(): void {
    this.#tokens.expireAll();
  }

  #logIn(request: Request): Reply {
    checkMediaType(request, FORM);
    const form = new URLSearchParams(request.body);
    const { username, password } = this.options;
    // Assumed: both errors, which are OAuth's.
    if (form.get('grant_type') !== 'password') {
      return json(400, { error: 'unsupported_grant_type' });
    }
    if (form.get('username') !== username || form.get('password') !== password) {
      return json(400, { error: 'invalid_grant' });
    }
    return json(200, {
      access_token: this.#tokens.issue(username),
      token_type: 'Bearer',
      expires_in: String(this.#tokens.lifetimeSeconds),
    });
  }

  #checkCaller(request: Request): void {
    if (!this.#tokens.holderOf(request)) {
      throw gatewayRefusal(401, 'Unauthorized. Access token is missing or invalid.');
    }
    const customerId = String(request.headers['customer-id']);
    if (!/^\d+$/.test(customerId)) throw refusal(400, 'The Customer-ID header must be an integer.');
    // Assumed: that another customer's id gets this answer too.
    if (!this.isManager || customerId !== this.options.customerId) {
      throw refusal(404, 'Unable to find a manager for the given OAuth ID claim data.');
    }
  }

  #seed(): void {
    for (const { email, firstName, lastName } of EMPLOYEES) {
      this.addUser(email, { firstName, lastName });
    }
    const pool = [
      this.addCar('Pool car 1', { licensePlate: 'B-AC 101', box: 'C1-08-F0-95' }),
      this.addCar('Pool car 2', { licensePlate: 'B-AC 102', box: 'C1-08-F0-96' }),
      this.addCar('Van', { licensePlate: 'B-AC 200', box: 'C1-08-F0-94' }),
    ];
    const poolIds = pool.map((car) => car.id);
    this.addGroup('Pool', poolIds);
    const carId = this.addCar("Director's car", { licensePlate: 'B-AC 1' }).id;
    if (this.options.bare) return;

    const userId = this.addUser('owner@example.com').id;
    this.assignments.add({ carId, userId, start: '2024-01-01T00:00:00.000Z' });
    this.recordEvent(carId, userId, '2025-01-06T08:15:00+01:00');
    this.recordEvent(carId, userId, '2025-01-06T08:50:00+01:00', 'CarClosed');
  }
}
