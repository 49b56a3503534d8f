import { MismatchError, type Problem } from '../contract/errors.js';
import { canonical, someLeaf } from '../contract/fields.js';
import type { PolicyObject } from '../contract/kind.js';
import { normalised, ObjectSet, referencesIn, type AnyKind } from '../contract/objects.js';
import { satisfies } from '../contract/satisfies.js';
import { Secret, type Vault } from '../contract/secret.js';
import type { Finding, ObjectChange } from '../contract/session.js';
import {
  addressOf,
  placeOf,
  type Declaration,
  type DesiredState,
  type DesiredSystem,
} from '../desired/desired-state.js';
import { inReadingOrder } from '../desired/validate.js';
import type { LiveObject, LiveState } from '../live/live-state.js';
import { differences, withSecretVersions, type Difference } from './differences.js';
import { merge, pruned } from './merge.js';
import { Owners } from './ownership.js';
import { ambiguity, resolveReferences, type Refuse } from './resolve.js';

export interface PlannedChange extends ObjectChange {
  readonly address: string;
  readonly differences: readonly Difference[];
  readonly replacement?: 'delete-first' | 'create-first';
  readonly declaration?: Declaration;
}

export interface Diff {
  readonly changes: readonly PlannedChange[];
  readonly declared: ObjectSet<Declaration>;
  readonly before: ObjectSet;
  readonly after: ObjectSet;
  /** How many live objects are ours and could be deleted. */
  readonly owned: number;
  readonly findings: readonly Finding[];
}

export interface DiffOptions {
  readonly adopt?: boolean;
  /** Plan as if nothing were declared. */
  readonly destroy?: boolean;
}

/** Compares one system's declarations with its live state. Throws what the source must fix. */
export function diff(
  desired: DesiredState,
  system: DesiredSystem,
  live: LiveState,
  vault: Vault,
  options: DiffOptions,
): Diff {
  return new Differ(desired, system, live, vault, options).run();
}

class Differ {
  readonly #problems: Problem[] = [];
  readonly #findings: Finding[] = [];
  readonly #changes = new Map<string, PlannedChange>();
  readonly #declared: ObjectSet<Declaration>;
  readonly #owners: Owners;

  readonly #refuse: Refuse = (declaration, message, inside) => {
    this.#problems.push({ message, place: placeOf(this.desired.source, declaration, inside) });
  };

  constructor(
    private readonly desired: DesiredState,
    private readonly system: DesiredSystem,
    private readonly live: LiveState,
    private readonly vault: Vault,
    private readonly options: DiffOptions,
  ) {
    this.#declared = options.destroy
      ? new ObjectSet(system.kinds)
      : resolveReferences(system, live, this.#refuse);
    this.#owners = new Owners(desired.project, system, this.#declared, live.objects);
  }

  run(): Diff {
    for (const declaration of this.#declared) this.#reconcile(declaration);
    if (this.#problems.length > 0) throw new MismatchError(inReadingOrder(this.#problems));
    this.#followReplacements();

    const ours = [...this.live.objects].filter(
      (object) => this.#owners.of(object) === this.desired.project,
    );
    const deletable = ours.filter((object) => this.#isDeletable(object));
    for (const object of deletable) {
      if (!this.#declared.get(object.kind, object.name)) this.#delete(object);
    }

    const changes = [...this.#changes.values()];
    const before: ObjectSet = this.live.objects;
    const after = changes.length > 0 ? new ObjectSet(this.system.kinds, before) : before;
    for (const change of changes) {
      if (change.after) after.put(change.after);
      else after.remove(change.kind, change.name);
    }
    return {
      changes,
      declared: this.#declared,
      before,
      after,
      owned: deletable.length,
      findings: this.#findings,
    };
  }

  #reconcile(declaration: Declaration): void {
    const kind = this.system.kinds.get(declaration.kind);
    const object = this.live.objects.get(kind.name, declaration.name);
    const hasLapsed = ({ fields }: PolicyObject) =>
      kind.hasLapsed?.(fields, this.desired.now, this.system.settings) === true;
    const lapsedParent = kind.form === 'child' && this.#lapsedReferentOf(kind, declaration);

    if (lapsedParent) {
      // It shares its parent's fate: never created, and deleted if the parent is.
      const parentAddress = addressOf(this.system, lapsedParent.kind, lapsedParent.name);
      if (object && this.#changes.has(parentAddress)) this.#delete(object);
    } else if (hasLapsed(declaration)) {
      // Moving the end into the past is a revocation, though there is nothing left to write.
      const isOurs = object && this.#owners.of(object) === this.desired.project;
      if (isOurs && !hasLapsed(object)) this.#delete(object);
      const message = `The ${kind.noun} "${declaration.name}" has run out, and can be removed from the source.`;
      this.#findings.push({ level: 'warning', message, about: declaration });
    } else if (!object) {
      this.#create(kind, declaration);
    } else if (
      kind.ownership === 'declaration' ||
      this.#owners.of(object) === this.desired.project
    ) {
      // What is ours only through a scope takes the mark, so that it stays ours without the scope.
      const action = declaration.mark && !object.mark ? 'adopt' : 'update';
      if (!this.#isSettled(kind, declaration, object)) {
        this.#update(kind, declaration, object, action);
      }
    } else {
      this.#adopt(kind, declaration, object);
    }
  }

  #lapsedReferentOf(kind: AnyKind, { fields }: Declaration) {
    const { kinds, settings } = this.system;
    return referencesIn(kind, fields).find((referent) => {
      const declared = this.#declared.get(referent.kind, referent.name);
      return (
        declared &&
        kinds.get(referent.kind).hasLapsed?.(declared.fields, this.desired.now, settings)
      );
    });
  }

  /** A shortcut for the usual case, which spares merging and copying. */
  #isSettled(kind: AnyKind, declaration: Declaration, object: LiveObject): boolean {
    return (
      declaration.previously.length === 0 &&
      kind.wholeFields === undefined &&
      satisfies(object.fields, declaration.fields) &&
      canonical(object.mark) === canonical(declaration.mark) &&
      !someLeaf(declaration.fields, (leaf) => leaf instanceof Secret)
    );
  }

  #create(kind: AnyKind, declaration: Declaration): void {
    const { name } = declaration;
    const namesakes = this.live.namesakes(kind.name, name);
    if (namesakes.length > 0) {
      this.#refuse(
        declaration,
        ambiguity(kind.noun, name, namesakes, 'pick one with "previously"'),
      );
    } else if (
      typeof kind.ownership === 'object' &&
      this.#owners.of(declaration) !== this.desired.project
    ) {
      this.#refuse(
        declaration,
        `This ${kind.noun} would not be ours to revoke. ${kind.ownership.help}`,
      );
    }
    const after = this.#asPlanned(kind, declaration);
    const found = differences(undefined, after, this.vault);
    this.#add({ action: 'create', kind: kind.name, name, after, differences: found, declaration });
  }

  #adopt(kind: AnyKind, declaration: Declaration, object: LiveObject): void {
    const owner = this.#owners.of(object);
    const subject = `The ${kind.noun} "${object.record.name ?? object.name}" exists in ${this.system.name}`;
    if (owner !== undefined) {
      const remedy = 'Refer to it without declaring it, or choose another name.';
      this.#refuse(declaration, `${subject} and belongs to the project "${owner}". ${remedy}`);
    } else if (!this.options.adopt) {
      this.#refuse(declaration, `${subject} but is not ours. Pass --adopt to take it over.`);
    } else {
      this.#update(kind, declaration, object, 'adopt');
    }
  }

  #update(
    kind: AnyKind,
    declaration: Declaration,
    object: LiveObject,
    action: 'update' | 'adopt',
    repointed: readonly string[] = [],
  ): void {
    const { record, ...before } = object;
    const { name } = declaration;
    const after = this.#asPlanned(kind, declaration, before);
    const found = differences(before, after, this.vault);
    const fold = (spelling: string) => this.system.kinds.fold(kind.name, spelling);
    if (record.name !== undefined && fold(record.name) !== fold(name)) {
      found.unshift({ path: 'name', field: 'name', before: record.name, after: name });
    }
    if (action === 'update' && found.length + repointed.length === 0) return;

    const changedFields = [
      ...new Set([...found.flatMap(({ field }) => field ?? []), ...repointed]),
    ];
    const replacement = kind.replaces?.(changedFields);
    this.#add({
      action: replacement ? 'replace' : action,
      kind: kind.name,
      name,
      before,
      after,
      record,
      differences: found,
      changedFields,
      replacement,
      declaration,
    });
  }

  #asPlanned(
    kind: AnyKind,
    { name, fields, mark }: Declaration,
    live?: PolicyObject,
  ): PolicyObject {
    const lasting = Object.entries(fields).filter(([key]) => !kind.createOnly?.includes(key));
    const merged = live
      ? normalised(kind, merge(live.fields, Object.fromEntries(lasting), kind.wholeFields))
      : fields;
    return {
      kind: kind.name,
      name,
      fields: pruned(merged),
      mark: mark && withSecretVersions(mark, merged, live?.mark),
    };
  }

  /** A replaced object gets a new id, so whatever refers to it must be written again. */
  #followReplacements(): void {
    const replacements = () =>
      [...this.#changes.values()].filter(({ replacement }) => replacement).length;
    for (let followed = 0; followed < replacements();) {
      followed = replacements();
      for (const declaration of this.#declared) this.#repoint(declaration);
    }
  }

  #repoint(declaration: Declaration): void {
    const changeOf = (kind: string, name: string) =>
      this.#changes.get(addressOf(this.system, kind, name));
    const kind = this.system.kinds.get(declaration.kind);
    const object = this.live.objects.get(kind.name, declaration.name);
    const action = changeOf(kind.name, declaration.name)?.action;
    if (
      !object ||
      action === 'delete' ||
      kind.hasLapsed?.(declaration.fields, this.desired.now, this.system.settings)
    ) {
      return;
    }

    const repointed = referencesIn(kind, declaration.fields)
      .filter((referent) => changeOf(referent.kind, referent.name)?.replacement)
      .map(({ path }) => String(path?.[0]));
    if (repointed.length === 0) return;
    this.#update(kind, declaration, object, action === 'adopt' ? action : 'update', repointed);
  }

  #isDeletable(object: LiveObject): boolean {
    const { permanent, noun } = this.system.kinds.get(object.kind);
    if (permanent && !this.#declared.get(object.kind, object.name)) {
      const message = `The ${noun} "${object.name}" is ours and not wanted any more, but stays. ${permanent}`;
      this.#findings.push({ level: 'warning', message, about: object });
    }
    return !permanent && !object.record.builtIn;
  }

  #delete({ record, ...before }: LiveObject): void {
    const found = differences(before, undefined, this.vault);
    this.#add({
      action: 'delete',
      kind: before.kind,
      name: before.name,
      before,
      record,
      differences: found,
    });
  }

  #add(change: Omit<PlannedChange, 'address' | 'changedFields'> & Partial<PlannedChange>): void {
    const address = addressOf(this.system, change.kind, change.name);
    this.#changes.set(address, { changedFields: [], ...change, address });
  }
}
