export interface ListRules<Row> {
  /** The most rows in one reply, whatever `$top` asks for. Nothing says that a reply was cut. */
  readonly pageCap?: number;
  /** Builds a row's wire form. Filters and ordering see the stored row. */
  readonly view?: (row: Row) => object;
  readonly refuse: (message: string) => Error;
}

type Refuse = ListRules<never>['refuse'];
type Predicate = (row: object) => boolean;

const OPTIONS = ['$filter', '$orderby', '$select', '$skip', '$top', '$expand'];

/** Answers a list request, with the part of OData that the vendors' own clients use. */
export function queryList<Row extends object>(
  rows: Iterable<Row>,
  query: URLSearchParams,
  { pageCap = Infinity, view = (row) => row, refuse }: ListRules<Row>,
): object[] {
  const unknown = [...query.keys()].find((key) => key.startsWith('$') && !OPTIONS.includes(key));
  if (unknown) throw refuse(`The query option ${unknown} is not supported.`);

  const skip = count(query, '$skip', refuse) ?? 0;
  const top = Math.min(count(query, '$top', refuse) ?? Infinity, pageCap);
  const filter = query.get('$filter');
  const order = query.get('$orderby');
  const fields = query.get('$select')?.split(',');

  const matching = filter === null ? [...rows] : [...rows].filter(parseFilter(filter, refuse));
  if (order !== null) matching.sort(parseOrder(order, refuse));
  const page = matching.slice(skip, skip + top).map(view);
  if (!fields) return page;
  return page.map((row) =>
    Object.fromEntries(fields.map((field) => [field.trim(), valueOf(row, field.trim(), refuse)])),
  );
}

function count(query: URLSearchParams, option: string, refuse: Refuse): number | undefined {
  const text = query.get(option);
  if (text === null) return undefined;
  if (!/^\d+$/.test(text)) throw refuse(`${option} must be a whole number.`);
  return Number(text);
}

function valueOf(row: object, field: string, refuse: Refuse): unknown {
  if (!Object.hasOwn(row, field)) throw refuse(`There is no property named '${field}'.`);
  return (row as Record<string, unknown>)[field];
}

function parseOrder(text: string, refuse: Refuse): (a: object, b: object) => number {
  const [, field, direction] = /^(\w+)(?: (asc|desc))?$/.exec(text) ?? [];
  if (!field) throw refuse('$orderby takes one property and an optional direction.');
  const sign = direction === 'desc' ? -1 : 1;
  return (a, b) => sign * compare(valueOf(a, field, refuse), valueOf(b, field, refuse));
}

function compare(a: unknown, b: unknown): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  if (a === b) return 0;
  return String(a) < String(b) ? -1 : 1;
}

/** Reads `eq` and `ne` comparisons joined by `and` and `or`; `and` binds tighter. */
function parseFilter(text: string, refuse: Refuse): Predicate {
  const comparison = /\s*(\w+) (eq|ne) ('(?:[^']|'')*'|true|false|null|-?\d+)(?: (and|or) |\s*$)/y;
  let conjunction: Predicate[] = [];
  const alternatives = [conjunction];
  for (;;) {
    const [, field, operator, literal, joiner] = comparison.exec(text) ?? [];
    if (!field || !literal) throw refuse(`The filter '${text}' is not supported.`);
    const expected: unknown = literal.startsWith("'")
      ? literal.slice(1, -1).replaceAll("''", "'")
      : JSON.parse(literal);
    conjunction.push((row) => (valueOf(row, field, refuse) === expected) === (operator === 'eq'));
    if (!joiner) break;
    if (joiner === 'or') alternatives.push((conjunction = []));
  }
  return (row) => alternatives.some((tests) => tests.every((test) => test(row)));
}
