import { groupBy, mapLeaves, sortedBy, type Fields, type Path } from '../contract/fields.js';
import { ObjectSet, type AnyKind } from '../contract/objects.js';
import { Secret } from '../contract/secret.js';
import { Attachment } from '../contract/values.js';
import { count, listed } from '../contract/wording.js';
import { declarableKinds } from '../desired/systems.js';
import type { LiveObject } from '../live/live-state.js';
import { pruned } from '../plan/merge.js';
import { Owners } from '../plan/ownership.js';
import type { Inspected } from '../review/inspect.js';

export interface Selection {
  /** Only these kinds. */
  readonly kinds?: readonly string[];
  /** Only objects that carry one of these tags. */
  readonly tags?: readonly string[];
}

export interface ImportedSystem {
  readonly settings: Fields;
  /** What goes under each kind's key. */
  readonly kinds: ReadonlyMap<string, unknown>;
  /** Texts by their path, relative to the system's folder. */
  readonly attachments: ReadonlyMap<string, string>;
  readonly objects: number;
  readonly notes: readonly string[];
}

/** Turns one system's live objects into declarations that a plan would only adopt. */
export function importSystem(
  project: string,
  { connection: { system }, live }: Inspected,
  selection: Selection,
): ImportedSystem {
  const settings = system.provider.importSettings?.(live.objects, system.settings) ?? {};
  const notes: string[] = [];
  const attachments = new Map<string, string>();

  const isSelected = ({ kind, fields: { tags } }: LiveObject) =>
    (!selection.kinds?.length || selection.kinds.includes(kind)) &&
    (!selection.tags?.length ||
      selection.tags.some((tag) => Array.isArray(tags) && tags.includes(tag.toLowerCase())));
  const candidates = declarableKinds(system.provider)
    .flatMap((kind) => live.objects.all(kind.name))
    .filter(
      (object) =>
        !object.record.builtIn ||
        object.mark?.project === project ||
        system.kinds.get(object.kind).form === 'single',
    )
    .filter((object) => (object.mark?.project ?? project) === project);

  const sources = new Map<LiveObject, Fields>();
  for (const object of candidates) {
    const kind = system.kinds.get(object.kind);
    const source = kind.toSource ? kind.toSource(object, live.objects) : object.fields;
    if (source) sources.set(object, pruned(source));
  }
  const twins = [...sources.keys()].filter(
    ({ name, record }) => name.endsWith(` (${record.id})`) && name !== record.name,
  );
  for (const [name, alike] of groupBy(twins, (twin) => twin.record.name ?? twin.name)) {
    const { noun, form } = system.kinds.get(alike[0]?.kind ?? '');
    const wayOut =
      form === 'map'
        ? `Rename all but one in the vendor's console and import again, or declare each under a name of its own with "previously: [${JSON.stringify(alike[0]?.name)}]".`
        : 'A plan will show the repeat as a delete.';
    notes.push(
      `${system.id}: left out ${listed(alike.map((twin) => `"${twin.name}"`))}, as more than one ${noun} is called "${name}". ${wayOut}`,
    );
  }
  for (const twin of twins) sources.delete(twin);

  // What hangs on an imported object comes along, whatever the selection, or it would be revoked.
  const selected = new ObjectSet(system.kinds, [...sources.keys()].filter(isSelected));
  const owners = new Owners(
    project,
    { kinds: system.kinds, settings: { ...system.settings, ...settings } },
    selected,
    live.objects,
  );
  const belongs = (object: LiveObject) => {
    const { ownership } = system.kinds.get(object.kind);
    const isChosen = selected.get(object.kind, object.name) !== undefined;
    if (owners.of(object) === project) return true;
    if (typeof ownership !== 'object') return isChosen;
    return (
      isChosen &&
      ownership.marked === true &&
      owners.of(object) === undefined &&
      owners.of({ ...object, mark: { project } }) === project
    );
  };
  const imported = sortedBy(
    [...sources].filter(([object]) => belongs(object)),
    ([{ name }]) => name,
  );
  const orphans = [...selected].filter((object) => !belongs(object));
  for (const [kind, alike] of groupBy(orphans, (object) => object.kind)) {
    notes.push(
      `${system.id}: left out ${count(alike.length, system.kinds.get(kind).noun)} that nothing imported would own.`,
    );
  }

  const kinds = [...groupBy(imported, ([{ kind }]) => kind)].map(([name, entries]) => {
    const written = entries.map(([object, source]): [string, unknown] => {
      const externalise = (leaf: unknown, path: Path) =>
        externalised(leaf, [system.name, object.kind, object.name, ...path], attachments);
      return [
        object.name,
        {
          ...(mapLeaves(source, externalise) as Fields),
          ...(object.mark?.protect && { protect: true }),
        },
      ];
    });
    return [name, inForm(system.kinds.get(name), written)] as const;
  });
  return { settings, kinds: new Map(kinds), attachments, objects: imported.length, notes };
}

function inForm({ form }: AnyKind, entries: [string, unknown][]): unknown {
  if (form === 'map') return Object.fromEntries(entries);
  return form === 'list' ? entries.map(([, fields]) => fields) : entries[0]?.[1];
}

function externalised(
  leaf: unknown,
  [system, kind, ...rest]: Path,
  attachments: Map<string, string>,
): unknown {
  if (leaf instanceof Secret) {
    const env = [system, ...rest]
      .join('_')
      .toUpperCase()
      .replace(/[^A-Z0-9]+/g, '_');
    return { env, ...(leaf.version && { version: leaf.version }) };
  }
  // Files are read with their line ends made uniform, which would alter a text that has others.
  if (!(leaf instanceof Attachment)) return leaf;
  if (leaf.text.includes('\r')) return leaf.text;

  const stem = rest
    .join('-')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .replace(/^-|-$/g, '')
    .slice(0, 80);
  const fileOf = (suffix: string) =>
    `${kind}/${stem}${suffix}.${leaf.extension.replace(/^\./, '')}`;
  let file = fileOf('');
  for (let copy = 2; attachments.has(file); copy++) file = fileOf(`-${copy}`);
  attachments.set(file, leaf.text);
  return { file };
}
