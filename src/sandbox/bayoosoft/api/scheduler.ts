import * as z from 'zod';
import type { Router } from '../../server/router.js';
import type { Estate } from '../state/estate.js';
import { MODULES, natureOf } from '../state/model.js';
import { bodyOf, LOCATION_NOT_FOUND, refuse, ROOT, text } from './wire.js';

const Trigger = z.object({
  offset_minutes: z.int32().min(0).default(0),
  data: z.object({ module: z.enum(MODULES).default('FolderManagement'), path: text }),
});

export function routeScheduler(router: Router, estate: Estate): void {
  router.on(`POST ${ROOT}/scheduler/triggers/renew_access_settings`, (request) => {
    const { offset_minutes: offsetMinutes, data } = bodyOf(request, Trigger);
    const location = estate.locations.find(data.module, data.path);
    if (!location || location.module === 'Profile' || natureOf(location) === 'container') {
      refuse(409, LOCATION_NOT_FOUND);
    }
    const alreadyScheduled = offsetMinutes === 0 && estate.dueNow.has(location);
    if (!alreadyScheduled) estate.jobs.push({ location, offsetMinutes });
    if (offsetMinutes === 0) estate.dueNow.add(location);
    return { status: 202 };
  });
}
