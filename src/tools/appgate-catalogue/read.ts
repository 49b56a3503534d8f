import type { Field, Kind, Route } from '../../providers/appgate/catalogue/model.js';
import type { Definition, Description } from './description.js';
import { kindOfEntity, type KindSource } from './kinds.js';

const serverFields = ['id', 'created', 'updated'];
const scalarTypes = ['string', 'integer', 'number', 'boolean'] as const;

/** A kind as one version describes it, or nothing if that version lacks it. */
export function readKind(description: Description, source: KindSource): Kind | undefined {
  const { routes, body } = readRoutes(description, source);
  if (!body) return undefined;

  const kind = { versions: [description.version], nameField: source.nameField, routes };
  const { defaultVariant } = source;
  const mapping = description.flatten(body).discriminator?.mapping;
  const bodies = Object.entries(mapping ?? {}).map(([name, $ref]): [string, Definition] => [
    name,
    { $ref },
  ]);
  if (!mapping && defaultVariant) bodies.push([defaultVariant, body]);

  const shape = readShape(description, body);
  if (bodies.length === 0) return { ...kind, shape };
  const variants = bodies.map(([name, definition]): [string, Field] => [
    name,
    asVariant(readShape(description, definition), name, name === defaultVariant),
  ]);
  return { ...kind, shape, variants: Object.fromEntries(variants), defaultVariant };
}

function readRoutes(description: Description, { path, nameField }: KindSource) {
  const isItemPath = (other: string) => other.replace(/\/\{[^/]+\}$/, '/*') === `${path}/*`;
  const itemPath = nameField ? Object.keys(description.paths).find(isItemPath) : path;
  const operations = (at = '') => description.flatten(description.paths[at] ?? {});
  const route = (method: Route['method'], at = '', operation?: Definition) =>
    operation && { method, path: at };

  const collection = nameField ? operations(path) : {};
  const item = operations(itemPath);
  const request = (item.put ?? collection.post)?.requestBody;
  return {
    body: request && description.flatten(request).content?.['application/json']?.schema,
    routes: {
      list: route('GET', path, collection.get),
      create: route('POST', path, collection.post),
      read: route('GET', itemPath, item.get),
      update: route('PUT', itemPath, item.put),
      // Deleting a singleton resets it, which is never wanted.
      delete: nameField ? route('DELETE', itemPath, item.delete) : undefined,
    },
  };
}

function readShape(description: Description, body: Definition): Field {
  const shape = readField(description, [body]);
  const own = Object.entries(shape.fields ?? {}).filter(([name]) => !serverFields.includes(name));
  return { ...shape, fields: Object.fromEntries(own) };
}

/** Narrows `type` to the one value that selects this variant. */
function asVariant(shape: Field, name: string, isDefault: boolean): Field {
  if (!shape.fields?.type) return shape;
  const { versions } = shape;
  const type: Field = { type: 'string', versions, enum: { [name]: versions } };
  if (isDefault) type.defaults = [{ value: name, versions }];
  else type.required = versions;
  return { ...shape, fields: { ...shape.fields, type } };
}

function readField(description: Description, definitions: Definition[]): Field {
  const definition = description.flatten(...definitions);
  const versions = [description.version];
  const field: Field = { type: typeOf(definition), versions };

  if (definition.deprecated) field.deprecated = versions;
  if (definition.readOnly) return { ...field, readOnly: versions };
  if (definition.writeOnly) field.writeOnly = versions;
  if (definition.default !== undefined) field.defaults = [{ value: definition.default, versions }];
  if (definition.enum) field.enum = Object.fromEntries(definition.enum.map((v) => [v, versions]));
  if (definition.format === 'byte') field.content = 'binary';
  if (looksSecret(definition)) field.secret = true;

  const entities = definition['x-uuid-ref'];
  if (entities) field.references = [entities].flat().map(referenceTo);

  const items = definition.items ?? definition.additionalProperties;
  if (items) field.items = readField(description, [items]);
  if (field.type === 'object') field.fields = readMembers(description, definitions);
  return field;
}

function readMembers(description: Description, definitions: Definition[]): Record<string, Field> {
  const parts = definitions.flatMap((definition) => description.parts(definition));
  const required = parts.flatMap((part) => part.required ?? []);
  const members: Record<string, Field> = {};
  for (const name of new Set(parts.flatMap((part) => Object.keys(part.properties ?? {})))) {
    const member = readField(
      description,
      parts.flatMap((part) => part.properties?.[name] ?? []),
    );
    members[name] = required.includes(name) ? { ...member, required: member.versions } : member;
  }
  return members;
}

function typeOf(definition: Definition): Field['type'] {
  if (definition.items) return 'array';
  if (definition.additionalProperties) return 'map';
  if (definition.properties || definition.type === 'object') return 'object';
  const scalar = scalarTypes.find((type) => type === definition.type);
  if (!scalar) throw new Error(`Cannot tell the type of ${JSON.stringify(definition)}`);
  return scalar;
}

/** Errs on the side of hiding. The corrections name the write-only strings that are harmless. */
function looksSecret({ type, format, writeOnly }: Definition): boolean {
  return type === 'string' && (writeOnly === true || format === 'password');
}

function referenceTo(entity: string) {
  const kind = kindOfEntity(entity);
  if (!kind) throw new Error(`x-uuid-ref names ${entity}, which is not among the kinds`);
  return { kind };
}
