import { opaqueId, type Grant, type Location, type Subject, type Validity } from './model.js';

/** Every grant, indexed by id, by location and by subject. */
export class Grants {
  readonly #byId = new Map<string, Grant>();
  readonly #byLocation = new Map<Location, Map<Subject, Grant>>();
  readonly #bySubject = new Map<Subject, Set<Grant>>();
  readonly #changedAt = new Map<Location, number>();
  #serial = 0;
  #revision = 0;

  /** Rises with each change. */
  get revision(): number {
    return this.#revision;
  }

  changedSince(location: Location, revision: number): boolean {
    return (this.#changedAt.get(location) ?? 0) > revision;
  }

  all(): Grant[] {
    return [...this.#byId.values()];
  }

  on(location: Location): Grant[] {
    return [...(this.#byLocation.get(location)?.values() ?? [])];
  }

  heldBy(subject: Subject): Grant[] {
    return [...(this.#bySubject.get(subject) ?? [])];
  }

  find(location: Location, subject: Subject): Grant | undefined {
    return this.#byLocation.get(location)?.get(subject);
  }

  withId(id: string): Grant | undefined {
    return this.#byId.get(id);
  }

  /** The level joins the others on a supplementary location, and replaces them elsewhere. */
  give(
    location: Location,
    subject: Subject,
    terms: Validity & { level: string; comment: string | null },
  ): Grant {
    const grant = this.find(location, subject) ?? this.#open(location, subject);
    if (!location.supplementary) grant.levels.clear();
    grant.levels.set(terms.level, terms.comment);
    this.setValidity(grant, terms);
    return grant;
  }

  setValidity(grant: Grant, { validFrom, validThrough }: Validity): void {
    grant.validFrom = validFrom;
    grant.validThrough = validThrough;
    this.#touch(grant);
  }

  /** Takes one level, or all of them when none is named. */
  take(grant: Grant, level?: string): void {
    if (level === undefined) grant.levels.clear();
    else grant.levels.delete(level);
    this.#touch(grant);
    if (grant.levels.size > 0) return;

    this.#byId.delete(grant.id);
    this.#byLocation.get(grant.location)?.delete(grant.subject);
    this.#bySubject.get(grant.subject)?.delete(grant);
  }

  reissueId(grant: Grant): void {
    this.#byId.delete(grant.id);
    grant.id = opaqueId(`permission-${++this.#serial}`);
    this.#byId.set(grant.id, grant);
  }

  #open(location: Location, subject: Subject): Grant {
    const grant: Grant = {
      id: '',
      location,
      subject,
      levels: new Map(),
      validFrom: null,
      validThrough: null,
    };
    const onLocation = this.#byLocation.get(location) ?? new Map<Subject, Grant>();
    this.#byLocation.set(location, onLocation.set(subject, grant));
    const ofSubject = this.#bySubject.get(subject) ?? new Set<Grant>();
    this.#bySubject.set(subject, ofSubject.add(grant));
    this.reissueId(grant);
    return grant;
  }

  #touch(grant: Grant): void {
    this.#changedAt.set(grant.location, ++this.#revision);
  }
}
