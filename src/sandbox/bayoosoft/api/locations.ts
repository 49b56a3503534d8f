import * as z from 'zod';
import type { Router } from '../../server/router.js';
import { json, NO_CONTENT, type Reply, type Request } from '../../server/stand-in.js';
import { AGENT_GROUP, type Estate } from '../state/estate.js';
import { isFolderCollection, LOCATION_TYPES, MODULES, type Location } from '../state/model.js';
import { detailsOf, summaryOf } from './views.js';
import {
  bodyOf,
  created,
  flag,
  list,
  LOCATION_NOT_FOUND,
  locationWithId,
  optionalText,
  queryOf,
  refuse,
  refuseField,
  ROOT,
  text,
  UNSUPPORTED,
} from './wire.js';

const INVALID_LOCATION = 'Invalid location.';
export const UNC_PATH = /^\\(\\[^\\/:*?"<>|]+){2,}$/;

const Filter = z.object({
  module: z.enum(MODULES).optional(),
  location: z.string().optional(),
  onlyvisibleinssp: z.stringbool({ truthy: ['true'], falsy: ['false'] }).default(false),
});

export const Typed = z.object({ type: z.enum(Object.keys(LOCATION_TYPES)) });
const Named = z.object({ location: text });
const Placed = Named.extend({ module: z.literal('FolderManagement') });
const Descriptions = z.object({
  description: optionalText,
  self_service_description: optionalText,
});

const CollectionSettings = Descriptions.extend({
  display_name: text,
  enable_rights_management: flag,
  agent_group_name: z.literal(AGENT_GROUP),
  domain_mode: z
    .enum(['SingleDomain', 'MultiDomain', 'MultiDomainOptimized'])
    .default('SingleDomain'),
  organizational_unit: text,
  local_ad_group_naming_pattern: text,
  global_ad_group_naming_pattern: text,
  admin_group: text,
  browse_group: text,
  enable_access_groups: flag,
  enable_new_folder_requests_on_folder_collection: flag,
  deviation_strategy: z
    .enum(['IdentifyAndCorrect', 'Identify', 'Ignore'])
    .default('IdentifyAndCorrect'),
  always_take_ownership: flag,
  audit_ownership_changes: flag,
  enable_realtime_permissions: flag,
});

export function routeLocations(router: Router, estate: Estate): void {
  const one = `${ROOT}/locations/{id}`;
  router
    .on(`GET ${ROOT}/locations`, (request) => {
      const locations = search(estate, queryOf(request, Filter));
      return list(locations.map((location) => detailsOf(estate, location)));
    })
    .on(`POST ${ROOT}/locations`, (request) => {
      const location = add(estate, request);
      return created(`/locations/${location.id}`, detailsOf(estate, location));
    })
    .on(`GET ${one}`, (_, param) => {
      const location = estate.locations.withId(param('id')) ?? refuse(404, LOCATION_NOT_FOUND);
      return json(200, detailsOf(estate, location));
    })
    .on(`PUT ${one}`, (request, param) => update(estate, param('id'), request))
    .on(`DELETE ${one}`, (request, param) => remove(estate, param('id'), request))
    .on(`GET ${ROOT}/agent-groups`, () => list([agentGroup(estate)]));
}

function search(estate: Estate, filter: z.infer<typeof Filter>): Location[] {
  if (filter.location) {
    const module = filter.module ?? refuseField(400, 'Module', 'A location needs its module.');
    const location = estate.locations.find(module, filter.location);
    return location ? [location] : [];
  }
  return estate.locations
    .all(filter.module && [filter.module])
    .filter((location) => location.selfService || !filter.onlyvisibleinssp);
}

function add(estate: Estate, request: Request): Location {
  const { type } = bodyOf(request, Typed);
  if (type !== 'ResourceGroup' && type !== 'FolderCollection') refuse(400, UNSUPPORTED);
  const { module, location: name } = bodyOf(request, Placed);
  const settings = bodyOf(request, type === 'ResourceGroup' ? Descriptions : CollectionSettings);
  if (estate.locations.holderOf(module, name)) refuse(409, INVALID_LOCATION);
  if (type === 'ResourceGroup') return estate.locations.add(type, name, { settings });

  const { resource_group_id } = bodyOf(request, z.object({ resource_group_id: text }));
  if (!UNC_PATH.test(name)) refuse(409, INVALID_LOCATION);
  const parent = estate.locations.withId(resource_group_id);
  if (parent?.type !== 'ResourceGroup') refuse(409, 'Invalid resource group id.');
  return estate.locations.add(type, name, { parent, settings });
}

function update(estate: Estate, id: string, request: Request): Reply {
  const location = editable(estate, id, request);
  if (isFolderCollection(location)) {
    location.settings = bodyOf(request, CollectionSettings);
  } else {
    const { location: name } = bodyOf(request, Named);
    const holder = estate.locations.holderOf(location.module, name);
    if (holder && holder !== location) refuse(409, INVALID_LOCATION);
    location.settings = bodyOf(request, Descriptions);
    if (name !== location.name) estate.locations.rename(location, name);
  }
  return json(200, detailsOf(estate, location));
}

function remove(estate: Estate, id: string, request: Request): Reply {
  const location = editable(estate, id, request);
  if (location.type === 'ResourceGroup' && location.children.size > 0) {
    refuse(409, 'Resource group contains folder collections.');
  }
  estate.remove(location);
  return NO_CONTENT;
}

function editable(estate: Estate, id: string, request: Request): Location {
  const { type } = bodyOf(request, Typed);
  const location = locationWithId(estate, id);
  if (location.type !== 'ResourceGroup' && !isFolderCollection(location)) refuse(400, UNSUPPORTED);
  if (location.type !== type) refuse(400, 'Provided locationId does not match location type.');
  return location;
}

function agentGroup(estate: Estate): unknown {
  const collections = estate.locations.all(['FolderManagement']).filter(isFolderCollection);
  return {
    name: AGENT_GROUP,
    description: null,
    assigned_agents: [
      { name: 'agent-1', last_config_update: estate.options.today, status: 'IsAssigned' },
    ],
    assigned_locations: collections.map(summaryOf),
  };
}
