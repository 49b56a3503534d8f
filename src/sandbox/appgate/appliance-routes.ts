import { randomUUID } from 'node:crypto';
import { json, NO_CONTENT } from '../server/stand-in.js';
import { viewer } from './configuration-routes.js';
import type { Controller, Routes } from './controller.js';
import { invalid, refusal } from './errors.js';
import { accept, bodyOf } from './intake.js';
import { isEnabled } from './shape.js';
import type { StoredObject } from './store.js';

const EXPORT = 'POST /appliances/{id}/export';
const DEACTIVATE = 'POST /appliances/{id}/deactivate';

/** What appliances have beyond, or in place of, the routes of any collection. */
export function serveAppliances(routes: Routes): void {
  const { api, controller, lists } = routes;
  const { store, switching, options } = controller;
  const appliances = store.collection('appliances');

  routes.on('PUT /appliances/{id}', (request, param) => {
    const body = bodyOf(request);
    const { id, activated, controller: before } = store.get('appliances', param('id'));
    const switches = activated === true && isEnabled(before) !== isEnabled(body.controller);
    if (switches && switching.size > 0) {
      throw invalid([{ field: 'controller.enabled', message: 'a controller is still changing' }]);
    }
    const appliance = store.update(api, 'appliances', id, body);
    if (switches && options.controllerPolls > 0) switching.set(id, options.controllerPolls);
    return json(200, viewer(routes, 'appliances').view(appliance));
  });

  routes.on('GET /stats/appliances', () => {
    const data = [...appliances.values()].map((appliance) => ({
      id: appliance.id,
      name: appliance.name,
      online: appliance.activated,
      ...statusOf(controller, appliance),
    }));
    countPoll(controller);
    return json(200, { name: 'appliances', applianceCount: data.length, data });
  });

  routes.on('GET /appliances/status', (request) => {
    const { view, turn } = viewer(routes, 'appliances');
    const page = lists.page(appliances.values(), request.query, turn);
    const data = page.data.map((each) => ({ ...view(each), ...statusOf(controller, each) }));
    countPoll(controller);
    return json(200, { ...page, data });
  });

  routes.on(EXPORT, (request, param) => {
    const { id, name, hostname, activated } = store.get('appliances', param('id'));
    const { body, statuses } = api.operation(EXPORT);
    accept(body, bodyOf(request));
    if (activated) {
      const status = statuses.includes(412) ? 412 : 422;
      throw refusal(status, 'precondition failed', 'The appliance is activated already.');
    }
    return json(200, { id, name, hostname, activationToken: `sandbox-seed-${randomUUID()}` });
  });

  routes.on(DEACTIVATE, (_request, param) => {
    store.get('appliances', param('id')).activated = false;
    const isDeferred = api.operation(DEACTIVATE).statuses.includes(202);
    return isDeferred ? json(202, { id: randomUUID() }) : NO_CONTENT;
  });
}

function statusOf({ switching }: Controller, appliance: StoredObject) {
  if (!appliance.activated) return { state: 'waiting_config', status: 'offline' };
  const isBusy = switching.has(appliance.id);
  // While it is busy, an appliance still reports the state that it is leaving.
  const isController = isEnabled(appliance.controller) !== isBusy;
  return {
    state: isController ? 'controller_ready' : 'appliance_ready',
    status: isBusy ? 'busy' : 'healthy',
  };
}

function countPoll({ switching }: Controller): void {
  for (const [id, pollsLeft] of switching) {
    if (pollsLeft > 1) switching.set(id, pollsLeft - 1);
    else switching.delete(id);
  }
}
