import { rowsOf, type PermissionRow } from './api/views.js';
import { usersIn } from './state/directory.js';
import { expandGroups, routesTo } from './state/effective.js';
import type { Estate, RenewalJob } from './state/estate.js';
import { isProfile, MODULES, natureOf } from './state/model.js';
import type { Location, LocationType, Subject, Validity } from './state/model.js';

export interface NewLocation extends Partial<
  Pick<Location, 'levels' | 'supplementary' | 'selfService' | 'subtypes' | 'settings'>
> {
  readonly parent?: string;
  readonly owners?: readonly string[];
  readonly responsibles?: readonly string[];
  readonly syncGroup?: string;
}

/** An account by its name, or a profile. */
export type SubjectName = string | { readonly profile: string };

export interface Access {
  /** Always `DOMAIN\name`, also where the grant names a group or a UPN. */
  readonly user: string;
  readonly location: string;
  readonly permission: string;
  readonly origin: string | null;
}

/** What an administrator, an approver or the passing of time does outside the API. */
export class AdminConsole {
  readonly #renewedAt = new Map<Location, number>();

  constructor(private readonly estate: Estate) {}

  location(name: string): Location {
    const [location] = MODULES.flatMap((module) => this.estate.locations.find(module, name) ?? []);
    if (!location) throw new Error(`There is no location ${name}. Add it first.`);
    return location;
  }

  addLocation(type: LocationType, name: string, details: NewLocation = {}): Location {
    const { directory, locations } = this.estate;
    const { parent, owners = [], responsibles = [], syncGroup, ...rest } = details;
    return locations.add(type, name, {
      ...rest,
      parent: parent ? this.location(parent) : undefined,
      owners: owners.map((owner) => directory.get(owner)),
      responsibles: responsibles.map((responsible) => directory.get(responsible)),
      syncGroup: syncGroup ? directory.get(syncGroup) : undefined,
    });
  }

  removeLocation(name: string): void {
    this.estate.remove(this.location(name));
  }

  /** The old ids of the location and of its grants stop working. */
  rename(name: string, newName: string): void {
    const { locations, grants } = this.estate;
    const location = this.location(name);
    locations.rename(location, newName);
    for (const grant of [...grants.on(location), ...grants.heldBy(location)]) {
      grants.reissueId(grant);
    }
  }

  /** Every id stops working, as it may after a product upgrade. */
  reissueIds(): void {
    const { locations, grants } = this.estate;
    for (const location of locations.all()) locations.reissueId(location);
    for (const grant of grants.all()) grants.reissueId(grant);
  }

  /** Gives a level, or changes it on an exclusive location. Dates may lie in the past. */
  grant(
    locationName: string,
    subject: SubjectName,
    level: string,
    terms: Partial<Validity> & { comment?: string } = {},
  ): void {
    const location = this.location(locationName);
    if (natureOf(location) !== 'managed' || !location.levels.includes(level)) {
      throw new Error(`${locationName} is not a managed location with the level ${level}.`);
    }
    const { validFrom = null, validThrough = null, comment = null } = terms;
    const given = { level, validFrom, validThrough, comment };
    this.estate.grants.give(location, this.#subject(subject), given);
  }

  /** Takes one level, or all of them when none is named. */
  revoke(location: string, subjectName: SubjectName, level?: string): void {
    const subject = this.#subject(subjectName);
    const grant = this.estate.grants.find(this.location(location), subject);
    if (!grant) throw new Error(`${subject.name} holds nothing on ${location}.`);
    this.estate.grants.take(grant, level);
  }

  /** The direct permissions on one location or on all, in the API's shape. */
  permissions(location?: string): PermissionRow[] {
    const { grants } = this.estate;
    return (location ? grants.on(this.location(location)) : grants.all()).flatMap(rowsOf);
  }

  /** Who gets in today, by every route, through profiles and directory groups. */
  access(): Access[] {
    return this.#targets().flatMap((location) =>
      expandGroups(routesTo(this.estate, location)).map(({ account, level, origin }) => ({
        user: (account.principalOf ?? account).name,
        location: location.name,
        permission: level,
        origin,
      })),
    );
  }

  /** Approves the pending requests, oldest first. */
  approveRequests(): void {
    for (const request of this.estate.requests.splice(0)) request.carryOut();
  }

  /** Makes the members of each profile with a sync group those of the group. */
  syncProfiles(): void {
    const { locations, grants } = this.estate;
    for (const profile of locations.all(['Profile'])) {
      if (!profile.syncGroup) continue;
      for (const membership of grants.on(profile)) grants.take(membership);
      for (const user of usersIn(profile.syncGroup)) {
        const terms = { validFrom: null, validThrough: null, comment: null };
        grants.give(profile, user, { level: 'profilemembership', ...terms });
      }
    }
  }

  /** Runs every scheduled renewal, whatever its delay, and returns those that ran. */
  runJobs(): RenewalJob[] {
    const jobs = this.estate.jobs.splice(0);
    this.estate.dueNow.clear();
    this.markRenewed(jobs.map((job) => job.location));
    return jobs;
  }

  /** Brings the target systems up to date without a job. */
  markRenewed(locations: readonly Location[] = this.#targets()): void {
    for (const location of locations) this.#renewedAt.set(location, this.estate.grants.revision);
  }

  /** The locations whose grants, or whose profiles' members, changed since their last renewal. */
  awaitingRenewal(): string[] {
    const { grants } = this.estate;
    const isStale = (location: Location) => {
      const renewedAt = this.#renewedAt.get(location) ?? 0;
      const subjects = grants.on(location).map((grant) => grant.subject);
      const sources = [location, ...subjects.filter(isProfile)];
      return sources.some((source) => grants.changedSince(source, renewedAt));
    };
    return this.#targets().flatMap((location) => (isStale(location) ? location.name : []));
  }

  #targets(): Location[] {
    const locations = this.estate.locations.all(['FolderManagement', 'SharePoint', 'ThirdParty']);
    return locations.filter((location) => natureOf(location) === 'managed');
  }

  #subject(name: SubjectName): Subject {
    if (typeof name === 'string') return this.estate.directory.get(name);
    const profile = this.estate.locations.find('Profile', name.profile);
    if (!profile) throw new Error(`There is no profile ${name.profile}. Add it first.`);
    return profile;
  }
}
