import * as z from 'zod';
import { isSentAs } from '../server/body.js';
import { json, Refusal, type Reply, type Request } from '../server/stand-in.js';
import { timestamp } from './state.js';

type Fault = readonly [field: string, code: string];

export const instant = z.iso.datetime({ offset: true }).transform((text) => timestamp(text));

export function data(status: number, value: unknown): Reply {
  return json(status, { data: value });
}

export function refuse(status: number, field: string, code: string, message: string): never {
  throw new Refusal(json(status, { errors: [{ field, code, message }] }));
}

export function invalid(...faults: Fault[]): never {
  const errors = faults.map(([field, code]) => ({
    field,
    code,
    message: code.replaceAll('_', ' '),
  }));
  throw new Refusal(json(422, { errors }));
}

export function notFound(): never {
  return refuse(404, 'base', 'not_found', 'Resource not found');
}

export function find<T>(table: ReadonlyMap<number, T>, id: string | number): T {
  return table.get(Number(id)) ?? notFound();
}

export function parse<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value, { reportInput: true });
  if (result.success) return result.data;
  const errors = result.error.issues.map(({ path, input, message }) => ({
    field: path.findLast((part) => typeof part === 'string') ?? 'base',
    code: input == null || input === '' ? 'blank' : 'invalid',
    message,
  }));
  throw new Refusal(json(422, { errors }));
}

const fields = z.record(z.string(), z.unknown());

/** The object that the body holds under `wrapper`. */
export function wrapped(request: Request, wrapper: string): Record<string, unknown> {
  const inner = fields.safeParse(bodyOf(request)[wrapper]);
  return inner.data ?? refuse(400, wrapper, 'blank', `The body must hold ${wrapper}`);
}

/** For the calls whose schema and examples disagree about the wrapper. */
export function maybeWrapped(request: Request, wrapper: string): unknown {
  const body = bodyOf(request);
  return body[wrapper] ?? body;
}

function bodyOf(request: Request): Record<string, unknown> {
  if (!isSentAs(request, 'application/json')) {
    refuse(415, 'base', 'unsupported_media_type', 'The body must be sent as JSON');
  }
  try {
    return fields.parse(JSON.parse(request.body));
  } catch {
    return refuse(400, 'base', 'bad_request', 'The body must be a JSON object');
  }
}
