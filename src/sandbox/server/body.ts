import type { Request } from './stand-in.js';

export const FORM = 'application/x-www-form-urlencoded';

/** Parameters such as the charset are ignored. */
export function isSentAs({ headers }: Request, mediaType: string): boolean {
  return headers['content-type']?.split(';')[0]?.trim().toLowerCase() === mediaType;
}

/** Undefined unless the body is sent as a form. */
export function formOf(request: Request): URLSearchParams | undefined {
  return isSentAs(request, FORM) ? new URLSearchParams(request.body) : undefined;
}
