import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { listAll } from '../../../src/providers/shared/odata.js';

const range = (length) => Array.from({ length }, (_, id) => ({ id }));

function list(answer, options = {}) {
  const http = {
    send: async ({ query }) => ({
      json: (schema) => schema.parse(answer(query.$skip, query.$top)),
    }),
  };
  const listing = { page: z.array(z.object({ id: z.number() })), idOf: ({ id }) => id, ...options };
  return listAll(http, { method: 'GET', path: '/things' }, listing);
}

describe('OData paging', () => {
  it.each([1, 2, 3, 7, 500, Infinity])('reads every row under a silent cap of %d', async (cap) => {
    for (const length of [0, 1, 2, 3, 7, 14, 499, 500, 501, 990, 1200]) {
      const rows = range(length);
      expect(await list((skip, top) => rows.slice(skip, skip + Math.min(top, cap)))).toEqual(rows);
    }
  });

  it.each([1, 5, 40])('misses no row when %d are deleted between two pages', async (deleted) => {
    const rows = range(200);
    let requests = 0;
    const found = await list((skip) => {
      if (++requests === 2) rows.splice(0, deleted);
      return rows.slice(skip, skip + 50);
    });
    expect(found).toEqual(expect.arrayContaining(rows));
  });

  it('fails where $skip is ignored, unless the vendor promises no paging', async () => {
    await expect(list(() => range(30))).rejects.toThrow('do not add up to one list');
    expect(await list(() => range(30), { mayIgnorePaging: true })).toEqual(range(30));
  });
});
