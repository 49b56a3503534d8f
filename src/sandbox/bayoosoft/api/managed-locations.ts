import * as z from 'zod';
import type { Router } from '../../server/router.js';
import { NO_CONTENT, type Reply, type Request } from '../../server/stand-in.js';
import { routesTo } from '../state/effective.js';
import type { Estate } from '../state/estate.js';
import { isFolderCollection, natureOf, type Location, type LocationType } from '../state/model.js';
import { usersNamed } from './access.js';
import { Typed, UNC_PATH } from './locations.js';
import { summaryOf } from './views.js';
import {
  bodyOf,
  created,
  flag,
  locationWithId,
  NO_SUCH_LOCATION,
  optionalText,
  parse,
  refuse,
  ROOT,
  text,
  UNSUPPORTED,
} from './wire.js';

const Profile = z.object({
  module: z.literal('Profile'),
  location: text,
  responsible_account_names: z.array(text),
  cluster_path: text,
  description: optionalText,
  self_service_description: optionalText,
});

const UserProfileSettings = z.object({
  member_sync_group_name: optionalText,
  use_profile_permission_groups: z.boolean().nullish().transform(Boolean),
  self_service_enabled: z.boolean().nullish().transform(Boolean),
});

const RightsFolder = z.object({
  module: z.literal('FolderManagement'),
  location: z.string().regex(UNC_PATH, 'The location must be a UNC path.'),
  container_id: text,
  owner_account_names: z.array(text).min(1),
  responsible_account_names: z.array(text).min(1),
  inherit_rights: flag,
  self_service_enabled: flag,
  data_protection_classification_name: optionalText,
});

const ITEM_MODES = ['RetainGroupKeepMembers', 'RetainGroupRemoveMembers', 'DeleteInTargetSystem'];
const FOLDER_AND_SITE_MODES = ['RetainGroupKeepMembers', 'DeleteAccessManagerGroups'];
const Headers = z.object({ mode: z.enum([...ITEM_MODES, ...FOLDER_AND_SITE_MODES]) });

const ONCE_RELEASED: Partial<Record<LocationType, LocationType>> = {
  RightsFolder: 'Folder',
  ManagedFolderCollection: 'FolderCollection',
  ManagedSite: 'Site',
  ManagedSiteCollection: 'SiteCollection',
};

export function routeManagedLocations(router: Router, estate: Estate): void {
  router
    .on(`POST ${ROOT}/managed-locations`, (request) => {
      const location = add(estate, request);
      return created(`/locations/${location.id}`, { ...location.settings, ...summaryOf(location) });
    })
    .on(`DELETE ${ROOT}/managed-locations/{id}`, (request, param) => {
      const { mode } = parse(Headers, request.headers);
      return release(estate, locationWithId(estate, param('id')), mode);
    });
}

function add(estate: Estate, request: Request): Location {
  const { type } = bodyOf(request, Typed);
  if (type === 'RightsFolder') return addFolder(estate, bodyOf(request, RightsFolder));
  if (type !== 'OrgProfile' && type !== 'UserProfile') refuse(400, UNSUPPORTED);

  const { module, location: name, ...settings } = bodyOf(request, Profile);
  if (estate.locations.holderOf(module, name)) refuse(400, 'The profile already exists.');
  const responsibles = usersNamed(estate, settings.responsible_account_names);
  if (type === 'OrgProfile') return estate.locations.add(type, name, { responsibles, settings });

  const extra = bodyOf(request, UserProfileSettings);
  const groupName = extra.member_sync_group_name;
  const syncGroup = groupName ? estate.directory.find(groupName) : undefined;
  if (groupName) {
    if (!syncGroup?.members) refuse(400, `The group ${groupName} was not found.`);
    if (responsibles.length > 0) refuse(400, 'A synchronized profile cannot have responsibles.');
    if (estate.options.version === '2024.2') extra.self_service_enabled = false;
  }
  return estate.locations.add(type, name, {
    responsibles,
    syncGroup,
    selfService: extra.self_service_enabled,
    settings: { ...settings, ...extra },
  });
}

function addFolder(estate: Estate, body: z.infer<typeof RightsFolder>): Location {
  const { module, location: path, ...settings } = body;
  const parent = estate.locations.withId(settings.container_id);
  if (!parent || !isFolderCollection(parent)) refuse(400, 'The container is not a collection.');
  if (!path.toLowerCase().startsWith(`${parent.name.toLowerCase()}\\`)) {
    refuse(400, 'The folder is not inside the container.');
  }
  const owners = usersNamed(estate, settings.owner_account_names);
  const responsibles = usersNamed(estate, settings.responsible_account_names);
  const existing = estate.locations.holderOf(module, path);
  if (existing && existing.type !== 'Folder') refuse(400, 'The folder is already managed.');

  if (existing) estate.locations.remove(existing);
  return estate.locations.add('RightsFolder', existing?.name ?? path, {
    parent,
    owners,
    responsibles,
    selfService: settings.self_service_enabled,
    settings,
  });
}

function release(estate: Estate, location: Location, mode: string): Reply {
  if (natureOf(location) === 'unmanaged') refuse(404, NO_SUCH_LOCATION);
  const nextType = ONCE_RELEASED[location.type];
  if (!nextType && location.type !== 'ThirdPartyItem') refuse(400, UNSUPPORTED);
  if (!(nextType ? FOLDER_AND_SITE_MODES : ITEM_MODES).includes(mode)) refuse(400, UNSUPPORTED);

  const routes = mode === 'RetainGroupKeepMembers' ? routesTo(estate, location) : [];
  const retained = [...new Set(routes.map((route) => route.account.name))];
  estate.releases.push({ location: location.name, mode, retained });

  if (nextType) {
    for (const grant of estate.grants.on(location)) estate.grants.take(grant);
    location.type = nextType;
    location.responsibles = [];
    location.selfService = false;
  } else {
    estate.remove(location);
  }
  return NO_CONTENT;
}
