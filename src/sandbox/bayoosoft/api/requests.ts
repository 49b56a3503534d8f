import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import type { Router } from '../../server/router.js';
import type { Estate } from '../state/estate.js';
import { isFolderCollection, MODULES, natureOf, setResponsibles } from '../state/model.js';
import type { Account, Location, Module, Validity } from '../state/model.js';
import {
  bodyOf,
  LOCATION_NOT_FOUND,
  optionalDate,
  optionalText,
  refuse,
  refuseField,
  ROOT,
  text,
} from './wire.js';

const UNSUPPORTED_MODULE = 'The specified module is not supported.';
const TARGET_SYSTEMS: readonly Module[] = ['FolderManagement', 'SharePoint', 'ThirdParty'];

const Common = z.object({
  module: z.enum(MODULES),
  location: optionalText,
  user_subject_type: z.literal('User').default('User'),
  user_id: text,
  requestor_subject_type: z.literal('User').default('User'),
  requestor_id: text,
  comment: optionalText,
});
const Dated = Common.extend({ valid_from: optionalDate, valid_through: optionalDate });
const Assignment = Dated.extend({ permission: text });
const Update = Dated.extend({ permissions: z.array(text) });
const Creation = Common.extend({
  new_location_name: text.regex(/^[^\\/:*?"<>|]+$/),
  site_template: optionalText,
  permission: optionalText,
});

type Common = z.infer<typeof Common>;

/** What happens once a request is approved. */
type Outcome = () => void;

export function routeRequests(router: Router, estate: Estate): void {
  function accept<Body extends Common>(
    kind: string,
    schema: z.ZodType<Body>,
    check: (estate: Estate, body: Body) => Outcome,
  ): void {
    router.on(`POST ${ROOT}/requests/${kind}`, (request) => {
      const body = bodyOf(request, schema);
      const carryOut = check(estate, body);
      const merged =
        estate.options.repeatedRequests === 'merged' &&
        estate.requests.some((other) => other.kind === kind && isDeepStrictEqual(other.body, body));
      if (!merged) estate.requests.push({ kind, body, carryOut });
      return { status: 202 };
    });
  }

  accept('permission-assignments', Assignment, assignment);
  accept('permission-removals', Common, removal);
  accept('permission-updates', Update, update);
  accept('responsible-role-assignments', Common, responsibleRole);
  accept('location-creations', Creation, creation);
}

function assignment(estate: Estate, body: z.infer<typeof Assignment>): Outcome {
  const { location, user } = target(estate, body, MODULES);
  requireLogic(location, 'exclusive');
  requireLevels(location, [body.permission]);
  const terms = { level: body.permission, comment: body.comment, ...validityOf(estate, body) };
  return whileManaged(estate, location, () => estate.grants.give(location, user, terms));
}

function removal(estate: Estate, body: Common): Outcome {
  const { location, user } = target(estate, body, TARGET_SYSTEMS);
  requireLogic(location, 'exclusive');
  return () => takeAll(estate, location, user);
}

function update(estate: Estate, body: z.infer<typeof Update>): Outcome {
  const { location, user } = target(estate, body, ['ThirdParty']);
  requireLogic(location, 'supplementary');
  requireLevels(location, body.permissions);
  const terms = { comment: body.comment, ...validityOf(estate, body) };
  return whileManaged(estate, location, () => {
    takeAll(estate, location, user);
    for (const level of body.permissions) estate.grants.give(location, user, { level, ...terms });
  });
}

function responsibleRole(estate: Estate, body: Common): Outcome {
  const { location, user } = target(estate, body, TARGET_SYSTEMS);
  if (!estate.directory.findUser(body.user_id)) refuseField(409, 'user_id', 'Not a user.');
  return whileManaged(estate, location, () =>
    setResponsibles(location, [...new Set([...location.responsibles, user])]),
  );
}

function creation(estate: Estate, body: z.infer<typeof Creation>): Outcome {
  const { module, permission: level, comment } = body;
  const isSite = module === 'SharePoint';
  if (!isSite && module !== 'FolderManagement') refuse(409, UNSUPPORTED_MODULE);
  const { user, requestor } = peopleOf(estate, body, 400);
  const above = estate.locations.find(module, body.location ?? '');
  if (!above || natureOf(above) === 'container') refuse(409, LOCATION_NOT_FOUND);
  if (isSite) {
    const template = body.site_template ?? refuseField(400, 'site_template', 'It is required.');
    if (!/^[A-Z]+#\d+$/.test(template)) refuse(409, 'Invalid site template.');
  }
  if (level !== null) requireLevels(above, [level]);

  const name = [above.name, body.new_location_name].join(isSite ? '/' : '\\');
  return () => {
    if (estate.locations.holderOf(module, name)) return;
    const location = estate.locations.add(isSite ? 'ManagedSite' : 'RightsFolder', name, {
      parent: isSite || isFolderCollection(above) ? above : above.parent,
      owners: above.owners.length > 0 ? above.owners : [requestor],
      responsibles: [requestor],
    });
    if (level === null) return;
    estate.grants.give(location, user, { level, comment, validFrom: null, validThrough: null });
  };
}

function target(
  estate: Estate,
  body: Common,
  modules: readonly Module[],
): { location: Location; user: Account } {
  if (!modules.includes(body.module)) refuse(400, UNSUPPORTED_MODULE);
  const { user } = peopleOf(estate, body, 409);
  const location = estate.locations.find(body.module, body.location ?? '');
  if (!location || natureOf(location) !== 'managed') refuse(409, LOCATION_NOT_FOUND);
  if (location.module === 'Profile' && location.type !== 'ManagedUserProfile') {
    refuse(409, LOCATION_NOT_FOUND);
  }
  return { location, user };
}

function peopleOf(
  { directory }: Estate,
  body: Common,
  statusIfUnknown: number,
): { user: Account; requestor: Account } {
  const unknown = (field: string) => refuseField(statusIfUnknown, field, 'No such account.');
  return {
    user: directory.find(body.user_id) ?? unknown('user_id'),
    requestor: directory.findUser(body.requestor_id) ?? unknown('requestor_id'),
  };
}

function requireLogic(location: Location, logic: 'exclusive' | 'supplementary'): void {
  if (location.supplementary !== (logic === 'supplementary')) {
    refuse(400, `This request only works for resources that use ${logic} permission logic.`);
  }
}

function requireLevels(location: Location, levels: readonly string[]): void {
  const unknown = levels.find((level) => !location.levels.includes(level));
  if (unknown !== undefined) refuseField(400, 'permission', `No such permission: ${unknown}`);
}

function validityOf(estate: Estate, body: z.infer<typeof Dated>): Validity {
  const validFrom = body.module === 'Profile' ? body.valid_from : null;
  const validThrough = body.valid_through;
  if (validThrough && validThrough <= estate.options.today) {
    refuse(400, 'Valid through has to be in the future.');
  }
  if (validFrom && validThrough && validFrom >= validThrough) {
    refuse(400, 'Valid from has to be before valid through.');
  }
  return { validFrom, validThrough };
}

/** A request can outlive the management of its location. */
function whileManaged(estate: Estate, location: Location, outcome: Outcome): Outcome {
  return () => {
    if (estate.locations.withId(location.id) && natureOf(location) === 'managed') outcome();
  };
}

function takeAll(estate: Estate, location: Location, user: Account): void {
  const grant = estate.grants.find(location, user);
  if (grant) estate.grants.take(grant);
}
