import { isSentAs } from '../server/body.js';
import { json, Refusal, type Request } from '../server/stand-in.js';

export function refusal(status: number, text: string): Refusal {
  return new Refusal({ status, headers: { 'content-type': 'text/plain' }, body: text });
}

/** The gateway in front of the API answers in JSON, the API itself in bare text. */
export function gatewayRefusal(statusCode: number, message: string): Refusal {
  return new Refusal(json(statusCode, { statusCode, message }));
}

export function found<Item>(item: Item | undefined, message: string): Item {
  if (item === undefined) throw refusal(404, message);
  return item;
}

export function checkMediaType(request: Request, type: string): void {
  if (isSentAs(request, type)) return;
  throw new Refusal(
    json(415, {
      type: 'https://tools.ietf.org/html/rfc7231#section-6.5.13',
      title: 'Unsupported Media Type',
      status: '415',
      traceId: 'sandbox',
    }),
  );
}
