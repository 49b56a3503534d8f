import * as z from 'zod';
import { json, type Reply, type Request } from '../server/stand-in.js';
import type { Behaviour } from './behaviour.js';
import { invalid, parse } from './wire.js';

type Value = string | number | null;
type Operator = keyof typeof OPERATORS;

/** For each field of `q[field_operator]`: how to read it, and the operators that it takes. */
export type Filters<T> = Record<string, [read: (item: T) => Value, ...operators: Operator[]]>;

const lower = (value: Value) => String(value ?? '').toLowerCase();

const OPERATORS = {
  eq: (actual: Value, wanted: string) => lower(actual) === lower(wanted),
  in: (actual: Value, wanted: string) => lower(actual) === lower(wanted),
  start: (actual: Value, wanted: string) => lower(actual).startsWith(lower(wanted)),
  gteq: (actual: Value, wanted: string) => Date.parse(String(actual)) >= Date.parse(wanted),
  lteq: (actual: Value, wanted: string) => Date.parse(String(actual)) <= Date.parse(wanted),
};

const paging = z.object({
  page: z.coerce.number().int().min(1).default(1),
  per: z.coerce.number().int().min(1).max(100).default(50),
});

export const BUILDING_FILTERS: Filters<{ id: number; building_id: number }> = {
  id: [(item) => item.id, 'in'],
  building_id: [(item) => item.building_id, 'eq', 'in'],
};

export const NAME_FILTERS: Filters<{ name: string }> = {
  name: [(item) => item.name, 'eq', 'start'],
};

export interface Listing<T> {
  readonly filters: Filters<T>;
  readonly render?: (item: T) => unknown;
}

export function list<T>(
  request: Request,
  items: Iterable<T>,
  listing: Listing<T>,
  behaviour: Behaviour,
): Reply {
  const { page, per } = parse(paging, Object.fromEntries(request.query));
  const tests = testsOf(request.query, listing.filters, behaviour);
  const found = [...items].filter((item) => tests.every((test) => test(item)));
  const shown = found.slice((page - 1) * per, page * per);
  const pages = Math.ceil(found.length / per);
  return json(200, {
    data: listing.render ? shown.map(listing.render) : shown,
    page_info: {
      current_page: page,
      total_pages: pages,
      total_item_count: found.length,
      page_item_count: shown.length,
      page_size: per,
      next_page: page < pages ? page + 1 : null,
      prev_page: page > 1 ? page - 1 : null,
      first_page: page === 1,
      last_page: page >= pages,
    },
  });
}

function testsOf<T>(query: URLSearchParams, filters: Filters<T>, behaviour: Behaviour) {
  const tests = new Map<string, (item: T) => boolean>();
  for (const [field, [read, ...operators]] of Object.entries(filters)) {
    for (const operator of operators) {
      const name = parameterName(field, operator);
      const wanted = query.getAll(name);
      if (wanted.length === 0) continue;
      tests.set(name, (item) => wanted.some((value) => OPERATORS[operator](read(item), value)));
    }
  }
  const unknown = [...query.keys()].find((name) => name.startsWith('q[') && !tests.has(name));
  if (unknown && behaviour.unknownFilters === 'refuse') invalid([unknown, 'unknown_filter']);
  return [...tests.values()];
}

function parameterName(field: string, operator: Operator): string {
  if (field === 'release_status') return 'q[release_status]';
  return operator === 'in' ? `q[${field}_in][]` : `q[${field}_${operator}]`;
}
