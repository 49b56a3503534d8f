import { isFields, mapLeaves, type Fields } from '../../../contract/fields.js';
import type { Mark } from '../../../contract/mark.js';
import { Secret, type Vault } from '../../../contract/secret.js';
import {
  filterMembers,
  prune,
  rewrite,
  visit,
  withRequiredDefaults,
  type KindName,
} from '../catalogue/index.js';
import { putMark } from '../marks.js';
import { derivedId } from './ids.js';

export interface Content {
  readonly kind: KindName;
  readonly id: string;
  readonly fields: Fields;
  readonly mark?: Mark;
}

/** The whole object as one API version takes it, but for its own id and name. */
export function encode({ kind, id, fields, mark }: Content, version: number, vault: Vault): Fields {
  const revealed = mapLeaves(fields, (leaf) =>
    leaf instanceof Secret ? vault.reveal(leaf) || undefined : leaf,
  ) as Fields;
  const stated = rewrite(kind, revealed, (value) =>
    isFields(value) ? filterMembers(value, (_, member) => member != null) : value,
  );
  const accepted = prune(kind, withTrackingIds(kind, id, stated), version);
  return putMark(kind, withRequiredDefaults(kind, accepted, version), mark);
}

/** An upload inside an object has an id, by which later updates keep it without sending it. */
function withTrackingIds(kind: KindName, id: string, fields: Fields): Fields {
  const taken = new Set<unknown>();
  visit(kind, fields, (value, { field }) => {
    if (field.trackingId) taken.add(value);
  });
  return rewrite(kind, fields, (value, { field, path }) => {
    if (!field.fields?.id?.trackingId || !isFields(value) || value.id) return value;
    return { ...value, id: derivedId([id, ...path].join('/'), taken) };
  });
}
