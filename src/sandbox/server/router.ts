import type { Reply, Request } from './stand-in.js';

/** Gives the decoded value of one `{placeholder}` in the route's path. */
export type Param = (name: string) => string;
export type Handler = (request: Request, param: Param) => Reply;

interface Route {
  readonly method: string;
  readonly segments: readonly string[];
  readonly handler: Handler;
}

/** Matches `GET /owners/{owner}/locks`. The first route added wins; letter case is ignored. */
export class Router {
  readonly #routes: Route[] = [];

  on(route: string, handler: Handler): this {
    const [method = '', path = ''] = route.split(' ');
    this.#routes.push({ method, segments: segmentsOf(path), handler });
    return this;
  }

  handle(request: Request): Reply | undefined {
    const segments = segmentsOf(request.path);
    const route = this.#routes.find(
      (candidate) => candidate.method === request.method && matches(candidate.segments, segments),
    );
    return route?.handler(request, (name) =>
      decodeURIComponent(segments[route.segments.indexOf(`{${name}}`)] ?? ''),
    );
  }
}

function segmentsOf(path: string): string[] {
  return path.split('/').filter((segment) => segment !== '');
}

function matches(pattern: readonly string[], segments: readonly string[]): boolean {
  return (
    pattern.length === segments.length &&
    pattern.every(
      (part, index) =>
        part.startsWith('{') || part.toLowerCase() === segments[index]?.toLowerCase(),
    )
  );
}
