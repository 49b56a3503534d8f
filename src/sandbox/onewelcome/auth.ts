import { randomUUID } from 'node:crypto';
import { formOf } from '../server/body.js';
import { json, type Reply, type Request } from '../server/stand-in.js';
import { Tokens } from '../server/tokens.js';
import type { Operation } from './routes.js';
import { refuse } from './wire.js';

export interface Credentials {
  readonly apiKey: string;
  /** The vendor does not publish the name of this header. */
  readonly apiKeyHeader: string;
  /** How many requests the key is good for. */
  readonly apiKeyUses: number;
  readonly clientId: string;
  readonly clientSecret: string;
  readonly username: string;
  readonly password: string;
}

export const DEFAULT_CREDENTIALS: Credentials = {
  apiKey: 'sandbox-onewelcome-api-key',
  apiKeyHeader: 'x-api-key',
  apiKeyUses: Infinity,
  clientId: 'sandbox-onewelcome-client',
  clientSecret: 'sandbox-onewelcome-secret',
  username: 'pipeline@example.com',
  password: 'sandbox-onewelcome-password',
};

/** These operations take only a token, and only one that was asked for with this scope. */
const SCOPES: Partial<Record<Operation, string>> = {
  inviteUser: 'workflow:invitation:admin:post',
  addEvent: 'event:event:provider',
  listEvents: 'event:event:consumer',
};

export class Auth {
  readonly tokens = new Tokens<string[]>();
  #apiKeyUses = 0;

  constructor(readonly credentials: Credentials) {}

  logIn(request: Request): Reply {
    const form = formOf(request);
    if (!form) return json(400, { error: 'invalid_request' });
    const { clientId, clientSecret, username, password } = this.credentials;
    if (form.get('client_id') !== clientId || form.get('client_secret') !== clientSecret) {
      return json(401, { error: 'invalid_client' });
    }
    if (form.get('grant_type') !== 'password') {
      return json(400, { error: 'unsupported_grant_type' });
    }
    if (form.get('username') !== username || form.get('password') !== password) {
      return json(400, { error: 'invalid_grant' });
    }
    const scope = form.get('scope') ?? '';
    return json(200, {
      access_token: this.tokens.issue(scope.split(' ')),
      refresh_token: randomUUID(),
      id_token: randomUUID(),
      scope,
      token_type: 'Bearer',
      expires_in: this.tokens.lifetimeSeconds,
    });
  }

  authorize(request: Request, operation: Operation): void {
    const needed = SCOPES[operation];
    const scopes = this.tokens.holderOf(request);
    if (scopes) {
      if (needed && !scopes.includes(needed)) refuse(403, `The token lacks the scope ${needed}`);
      return;
    }
    const { apiKey, apiKeyHeader, apiKeyUses } = this.credentials;
    if (needed || request.headers[apiKeyHeader.toLowerCase()] !== apiKey) {
      refuse(401, 'Unauthorized');
    }
    this.#apiKeyUses += 1;
    if (this.#apiKeyUses > apiKeyUses) refuse(401, 'The API key is used up');
  }
}
