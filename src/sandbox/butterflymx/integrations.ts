import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import type { Param, Router } from '../server/router.js';
import { NO_CONTENT, type Request } from '../server/stand-in.js';
import { list } from './listing.js';
import type { Integration, State } from './state.js';
import { data, find, notFound, parse, wrapped } from './wire.js';

const binding = z.object({
  resource_type: z.enum(['call', 'door_release', 'access_log']),
  actions: z.array(z.enum(['create', 'status_update'])).min(1),
  resource_id: z.union([z.int(), z.string()]).optional(),
});

const body = z.object({
  type: z.literal('integrations'),
  attributes: z.object({
    integrator: z.literal('webhook'),
    configuration: z.object({
      url: z.url({ protocol: /^https?$/ }),
      method: z.enum(['get', 'post']),
    }),
    bindings: z.array(binding).min(1),
  }),
});

/** Webhooks are stored, never called. */
export function serveIntegrations(router: Router, state: State, owner: Integration['owner']): void {
  const path = `/v4/${owner}/{owner}/integrations`;
  const ownerId = (param: Param) => find<{ id: number }>(state[owner], param('owner')).id;

  function existing(param: Param): Integration {
    const integration = state.integrations.get(param('id'));
    return integration?.owner_id === ownerId(param) ? integration : notFound();
  }

  function save(request: Request, id: string, owner_id: number) {
    const { configuration, bindings } = parse(body, wrapped(request, 'data')).attributes;
    const integration = { id, owner, owner_id, configuration, bindings };
    state.integrations.set(id, integration);
    return data(200, render(integration));
  }

  function render({ id, configuration, bindings }: Integration) {
    const extras = state.behaviour.bindings === 'returned' && { integrator: 'webhook', bindings };
    return { id, type: 'integrations', attributes: { config: configuration, ...extras } };
  }

  router.on(`GET ${path}`, (request, param) => {
    const id = ownerId(param);
    const integrations = [...state.integrations.values()].filter((item) => item.owner_id === id);
    return list(request, integrations, { filters: {}, render }, state.behaviour);
  });
  router.on(`POST ${path}`, (request, param) => save(request, randomUUID(), ownerId(param)));
  router.on(`GET ${path}/{id}`, (_, param) => data(200, render(existing(param))));
  router.on(`PUT ${path}/{id}`, (request, param) =>
    save(request, existing(param).id, ownerId(param)),
  );
  router.on(`DELETE ${path}/{id}`, (_, param) => {
    state.integrations.delete(existing(param).id);
    return NO_CONTENT;
  });
}
