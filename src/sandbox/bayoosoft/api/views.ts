import type { Estate } from '../state/estate.js';
import {
  isFolderCollection,
  natureOf,
  subjectTypeOf,
  type Grant,
  type Location,
  type Module,
  type SubjectType,
} from '../state/model.js';

export interface PermissionRow {
  readonly id: string;
  readonly module: Module;
  readonly location: string;
  readonly subject_type: SubjectType;
  readonly user_id: string;
  readonly permission: string;
  readonly valid_from: string | null;
  readonly valid_through: string | null;
  readonly comment: string | null;
}

export function rowsOf(grant: Grant): PermissionRow[] {
  return [...grant.levels].map(([permission, comment]) => ({
    id: grant.id,
    module: grant.location.module,
    location: grant.location.name,
    subject_type: subjectTypeOf(grant.subject),
    user_id: grant.subject.name,
    permission,
    valid_from: grant.validFrom,
    valid_through: grant.validThrough,
    comment,
  }));
}

export function summaryOf(location: Location): Record<string, unknown> {
  const { id, type, module } = location;
  const requestable =
    natureOf(location) === 'managed' && (module === 'FolderManagement' || module === 'SharePoint');
  return {
    type,
    id,
    requests_enabled: requestable ? location.selfService : null,
    supplementary_permissions: location.supplementary,
    module,
    location: location.name,
  };
}

/** What a read shows. The settings of profiles and managed folders cannot be read back. */
export function detailsOf(estate: Estate, location: Location): Record<string, unknown> {
  const summary = summaryOf(location);
  if (location.module === 'ThirdParty') return { ...summary, subtypes: location.subtypes };

  const { description = null, self_service_description = null, ...rest } = location.settings;
  const descriptions =
    estate.options.version === '2025.2' ? { description, self_service_description } : {};
  if (location.type === 'ResourceGroup') return { ...summary, description, ...descriptions };
  if (!isFolderCollection(location)) return summary;
  return { ...summary, ...rest, ...descriptions, resource_group_id: location.parent?.id };
}
