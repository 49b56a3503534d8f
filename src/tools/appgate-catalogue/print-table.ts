import type { Field, Kind, Versions } from '../../providers/appgate/catalogue/model.js';
import { printBlock, printKey, printRuns, quote } from './print.js';

export function printNames(kinds: Record<string, Kind>, versions: Versions): string {
  return [
    `export const apiVersions: readonly number[] = [${versions.join(', ')}];`,
    '',
    'export const kindNames = [',
    ...Object.keys(kinds).map((name) => `  ${quote(name)},`),
    '] as const;',
    '',
    'export type KindName = (typeof kindNames)[number];',
  ].join('\n');
}

/** One line a field, so that a new API version makes a diff that can be reviewed. */
export function printTable(kinds: Record<string, Kind>): string {
  const constants = new Map<string, string>();

  function printVersions(versions: Versions): string {
    const name = `v${printRuns(versions).join('_').replaceAll('-', 'to')}`;
    constants.set(name, `const ${name} = [${versions.join(', ')}];`);
    return name;
  }

  function printField(field: Field): string {
    return inline({
      type: quote(field.type),
      versions: printVersions(field.versions),
      required: field.required && printVersions(field.required),
      deprecated: field.deprecated && printVersions(field.deprecated),
      readOnly: field.readOnly && printVersions(field.readOnly),
      writeOnly: field.writeOnly && printVersions(field.writeOnly),
      secret: json(field.secret),
      content: json(field.content),
      ordered: json(field.ordered),
      trackingId: json(field.trackingId),
      references: json(field.references),
      defaults: field.defaults && `[${field.defaults.map(printDefault).join(', ')}]`,
      enum: field.enum && `{ ${members(field.enum, printVersions).join(', ')} }`,
      items: field.items && printField(field.items),
      fields: field.fields && block(field.fields, printField),
    });
  }

  function printDefault({ value, versions }: { value: unknown; versions: Versions }): string {
    return inline({ value: json(value), versions: printVersions(versions) });
  }

  function printKind(kind: Kind): string {
    const properties = {
      versions: printVersions(kind.versions),
      nameField: json(kind.nameField),
      routes: block(kind.routes, json),
      shape: printField(kind.shape),
      defaultVariant: json(kind.defaultVariant),
      variants: kind.variants && block(kind.variants, printField),
    };
    return `() => (${block(properties, String)})`;
  }

  const table = block(kinds, printKind);
  return [
    'import type { Kind } from "./model.js";',
    'import type { KindName } from "./names.generated.js";',
    '',
    ...[...constants.values()].sort(),
    '',
    `export const table: Record<KindName, () => Kind> = ${table};`,
  ].join('\n');
}

type Members<T> = Partial<Record<string, T>>;
type Print<T> = (value: T) => string | undefined;

const json = (value: unknown): string | undefined => JSON.stringify(value);

function members<T>(record: Members<T>, print: Print<T>): string[] {
  return Object.entries(record).flatMap(([key, value]) =>
    value === undefined ? [] : `${printKey(key)}: ${print(value)}`,
  );
}

const inline = (record: Members<string>) => `{ ${members(record, String).join(', ')} }`;

function block<T>(record: Members<T>, print: Print<T>): string {
  return printBlock(members(record, print).map((line) => `${line},`));
}
