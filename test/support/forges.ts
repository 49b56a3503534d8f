import { Router } from '../../src/sandbox/server/router.js';
import {
  json,
  Refusal,
  type Purpose,
  type Reply,
  type Request,
  type StandIn,
} from '../../src/sandbox/server/stand-in.js';

export interface StoredComment {
  readonly id: number;
  readonly request: number;
  readonly author: string;
  body: string;
}

/** One repository with requests 7 and 8 open. `environment` is that of a pipeline for request 7. */
abstract class Forge implements StandIn {
  readonly comments: StoredComment[] = [];
  readonly token = 'forge-token-canary';
  readOnly = false;
  protected readonly router = new Router();
  #expired = false;

  constructor(
    readonly self: string,
    private readonly limit: number,
  ) {}

  abstract environment(url: string): Record<string, string>;
  protected abstract tokenOf(request: Request): unknown;

  add(author: string, body: string, request = 7): StoredComment {
    const comment = { id: 1000 + this.comments.length, request, author, body };
    this.comments.push(comment);
    return comment;
  }

  handle(request: Request): Reply {
    if (this.#expired || this.tokenOf(request) !== this.token) refuse(401, 'Bad credentials');
    if (this.readOnly && this.purposeOf(request) === 'write') refuse(403, 'Read-only token');
    return this.router.handle(request) ?? refuse(404, 'Not Found');
  }

  purposeOf({ method, path }: Request): Purpose {
    return method === 'GET' || path.endsWith('/graphql') ? 'read' : 'write';
  }

  expireTokens(): void {
    this.#expired = true;
  }

  protected on(number: string): StoredComment[] {
    if (!['7', '8'].includes(number)) refuse(404, 'Not Found');
    return this.comments.filter((comment) => comment.request === Number(number));
  }

  protected create(number: string, request: Request): StoredComment {
    this.on(number);
    return this.add(this.self, this.#bodyOf(request), Number(number));
  }

  /** As on the real hosts, a token with enough rights can edit anyone's comment. */
  protected edit(id: string, request: Request): StoredComment {
    const comment = this.comments.find((stored) => stored.id === Number(id));
    if (!comment) refuse(404, 'Not Found');
    comment.body = this.#bodyOf(request);
    return comment;
  }

  #bodyOf(request: Request): string {
    const { body } = JSON.parse(request.body);
    if (!body || body.length > this.limit) refuse(422, 'The body is empty or too long');
    return body;
  }
}

/** Laid out as GitHub Enterprise is. A `self` that ends in `[bot]` is an app, such as Actions. */
export class GitHub extends Forge {
  constructor(self = 'github-actions[bot]') {
    super(self, 65_536);
    const issues = '/api/v3/repos/acme/access/issues';
    const view = ({ id, request, author, body }: StoredComment) => ({
      id,
      body,
      user: { login: author },
      html_url: `https://github.example/acme/access/pull/${request}#issuecomment-${id}`,
    });
    this.router
      .on('GET /api/v3/user', () =>
        self.endsWith('[bot]')
          ? refuse(403, 'Resource not accessible by integration')
          : json(200, { login: self }),
      )
      .on('POST /api/graphql', () => json(200, { data: { viewer: { login: self } } }))
      .on(`GET ${issues}/{number}/comments`, (request, param) => {
        const { rows, next } = pageOf(this.on(param('number')), request, 30);
        const link = `<http://${request.headers.host}${request.path}?page=${next}>; rel="next"`;
        return { ...json(200, rows.map(view)), headers: next ? { link } : {} };
      })
      .on(`POST ${issues}/{number}/comments`, (request, param) =>
        json(201, view(this.create(param('number'), request))),
      )
      .on(`PATCH ${issues}/comments/{id}`, (request, param) =>
        json(200, view(this.edit(param('id'), request))),
      );
  }

  environment(url: string) {
    return {
      GITHUB_ACTIONS: 'true',
      GITHUB_API_URL: `${url}/api/v3`,
      GITHUB_GRAPHQL_URL: `${url}/api/graphql`,
      GITHUB_REPOSITORY: 'acme/access',
      GITHUB_REF: 'refs/pull/7/merge',
      GITHUB_TOKEN: this.token,
    };
  }

  protected tokenOf({ headers }: Request) {
    return headers.authorization?.replace(/^Bearer /, '');
  }
}

export class GitLab extends Forge {
  constructor(self = 'project_42_bot') {
    super(self, 1_000_000);
    const notes = '/api/v4/projects/42/merge_requests/{number}/notes';
    const view = ({ id, author, body }: StoredComment) => ({
      id,
      body,
      author: { username: author },
    });
    this.router
      .on('GET /api/v4/user', () => json(200, { username: self }))
      .on(`GET ${notes}`, (request, param) => {
        const all = this.on(param('number'));
        if (request.query.get('sort') !== 'asc') all.reverse();
        const { rows, next } = pageOf(all, request, 20);
        return { ...json(200, rows.map(view)), headers: { 'x-next-page': String(next ?? '') } };
      })
      .on(`POST ${notes}`, (request, param) =>
        json(201, view(this.create(param('number'), request))),
      )
      .on(`PUT ${notes}/{id}`, (request, param) =>
        json(200, view(this.edit(param('id'), request))),
      );
  }

  environment(url: string) {
    return {
      GITLAB_CI: 'true',
      CI_API_V4_URL: `${url}/api/v4`,
      CI_PROJECT_ID: '42',
      CI_PROJECT_PATH: 'acme/access',
      CI_PROJECT_URL: 'https://gitlab.example/acme/access',
      CI_MERGE_REQUEST_IID: '7',
      GITLAB_TOKEN: this.token,
    };
  }

  protected tokenOf({ headers }: Request) {
    return headers['private-token'];
  }
}

function pageOf(all: StoredComment[], { query }: Request, defaultSize: number) {
  const size = Math.min(Number(query.get('per_page') ?? defaultSize), 100);
  const page = Number(query.get('page') ?? 1);
  const rows = all.slice((page - 1) * size, page * size);
  return { rows, next: page * size < all.length ? page + 1 : undefined };
}

function refuse(status: number, message: string): never {
  throw new Refusal(json(status, { message }));
}
