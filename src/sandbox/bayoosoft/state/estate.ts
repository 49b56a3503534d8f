import { Directory } from './directory.js';
import { Grants } from './grants.js';
import { Locations } from './locations.js';
import type { Location, Subject, SubjectType, Validity } from './model.js';
import type { Options } from './options.js';

export const AGENT_GROUP = 'Default';

export interface PendingRequest {
  /** The last segment of the path to which it was posted. */
  readonly kind: string;
  readonly body: Readonly<Record<string, unknown>>;
  readonly carryOut: () => void;
}

export interface RenewalJob {
  readonly location: Location;
  readonly offsetMinutes: number;
}

/** The end of one location's management. */
export interface Release {
  readonly location: string;
  readonly mode: string;
  /** Who stays in the target system's groups, where the API no longer sees them. */
  readonly retained: readonly string[];
}

/** All that one installation knows. */
export class Estate {
  readonly directory: Directory;
  readonly locations: Locations;
  readonly grants = new Grants();
  readonly requests: PendingRequest[] = [];
  readonly jobs: RenewalJob[] = [];
  /** The locations that have a job without delay waiting in `jobs`. */
  readonly dueNow = new Set<Location>();
  readonly releases: Release[] = [];

  constructor(readonly options: Options) {
    this.directory = new Directory(options);
    this.locations = new Locations(options);
  }

  findSubject(type: SubjectType, name: string): Subject | undefined {
    return type === 'Profile' ? this.locations.find('Profile', name) : this.directory.find(name);
  }

  holdsToday({ validFrom, validThrough }: Validity): boolean {
    const { today, lastDayIncluded } = this.options;
    if (validFrom !== null && validFrom > today) return false;
    if (validThrough === today) return lastDayIncluded;
    return validThrough === null || validThrough > today;
  }

  /** Removes a location, what lies below it, and every grant that involves them. */
  remove(location: Location): void {
    for (const child of location.children) this.remove(child);
    for (const grant of this.grants.on(location)) this.grants.take(grant);
    for (const grant of this.grants.heldBy(location)) this.grants.take(grant);
    this.locations.remove(location);
  }
}
