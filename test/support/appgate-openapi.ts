import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { parse } from 'yaml';
import { referencePath } from './references.js';

const ROOT = 'api_specs.yml';
const NEWEST_VERSION = 23;

/** Where the descriptions are wrong or silent, and what is checked in their place. */
const ERRATA = {
  /** The v13 blacklist is given as one entry. It is a list, as in every later version. */
  isListOfEntries: (route, version) => route === 'GET /blacklist' && version === 13,
  /** Creating a client profile is said to return a profile, even when a group was sent. */
  repliesWithRequestSchema: (route) => /^(POST|PUT) \/client-profiles(\/\{id\})?$/.test(route),
  /** 406 is missing from early versions. Nothing says how deleting an object in use fails. */
  isUnlistedError: (route, status) =>
    status === 406 || (route.startsWith('DELETE') && status === 409),
  /** A client can learn that a controller is too old for `/version` only by asking. */
  isProbe: (route) => route === 'GET /version',
};

const ajv = new Ajv({ strict: false, allErrors: true });
addFormats(ajv, ['uuid', 'date-time', 'byte']);
const isError = ajv.compile({ type: 'object', required: ['id', 'message'] });
const documents = new Map();
const validators = new Map();

/**
 * What is wrong with one recorded exchange by the description of an API version: none if it is
 * valid. Undeclared fields and query parameters count, and so do write-only fields in a reply.
 * The version defaults to the one in the request's `Accept` header.
 */
export function problemsWith(exchange, version = versionOf(exchange.request)) {
  // A request refused for its version is a probe, and need not be valid in any.
  const request = exchange.reply.status === 406 ? [] : requestProblems(exchange.request, version);
  return [...request, ...replyProblems(exchange, version)];
}

export function requestProblems(request, version = versionOf(request)) {
  const { route, operation, file, parameters } = findOperation(request, version);
  const label = `v${version} ${route} request`;
  if (!operation) return ERRATA.isProbe(route) ? [] : [`${label}: no such route`];

  const problems = [...request.query.keys()]
    .filter((name) => !parameters.includes(name))
    .map((name) => `${label}: undeclared query parameter ${name}`);
  const [body, bodyFile] = follow(operation.requestBody ?? {}, file);
  if (request.body === '') return body.required ? [...problems, `${label}: no body`] : problems;
  if (!schemaIn(body)) return [...problems, `${label}: takes no body`];
  const build = () => strict(flatten(schemaIn(body), bodyFile), 'request');
  return [...problems, ...validate(label, build, request.body)];
}

export function replyProblems({ request, reply }, version = versionOf(request)) {
  const { route, operation, file } = findOperation(request, version);
  const label = `v${version} ${route} reply ${reply.status}`;
  const declared = operation?.responses[reply.status];
  if (!declared) {
    if (!operation && ERRATA.isProbe(route)) return [];
    const isAllowed = operation ? ERRATA.isUnlistedError(route, reply.status) : reply.status >= 400;
    return isAllowed && isError(JSON.parse(reply.body)) ? [] : [`${label}: undeclared status`];
  }

  const echoes = reply.status === 200 && ERRATA.repliesWithRequestSchema(route);
  const [response, responseFile] = follow(echoes ? operation.requestBody : declared, file);
  if (!schemaIn(response)) return reply.body ? [`${label}: has no body`] : [];
  const build = () => {
    const schema = strict(flatten(schemaIn(response), responseFile), 'reply');
    const isList = reply.status === 200 && ERRATA.isListOfEntries(route, version);
    return isList ? { required: ['data'], properties: { data: { items: schema } } } : schema;
  };
  return validate(label, build, reply.body);
}

/** The described body of a route such as `POST /sites`, with `$ref` and `allOf` worked out. */
export function requestSchema(route, version) {
  const [method, path] = route.split(' ');
  const { operation, file } = findOperation({ method, path }, version);
  const [body, bodyFile] = follow(operation.requestBody, file);
  return flatten(schemaIn(body), bodyFile);
}

function versionOf(request) {
  return Number(/peer-v(\d+)/.exec(request.headers.accept ?? '')?.[1] ?? NEWEST_VERSION);
}

function schemaIn(body) {
  return Object.values(body.content ?? {})[0]?.schema;
}

function validate(label, build, text) {
  if (!validators.has(label)) validators.set(label, ajv.compile(build()));
  const validator = validators.get(label);
  if (validator(JSON.parse(text || 'null'))) return [];
  return validator.errors.map(({ instancePath, message, params }) =>
    `${label}: ${instancePath || '/'} ${message} ${params.additionalProperty ?? ''}`.trim(),
  );
}

function findOperation({ method, path }, version) {
  const described = Math.max(13, Math.min(version, NEWEST_VERSION));
  const [paths, root] = follow({ $ref: '#/paths' }, { version: described, name: ROOT });
  const asked = path.replace(/^\/admin(?=\/)/, '');
  const template =
    asked in paths
      ? asked
      : Object.keys(paths).find((each) =>
          new RegExp(`^${each.replace(/\{.+?\}/g, '[^/]+')}$`).test(asked),
        );
  const [item, file] = follow(paths[template] ?? {}, root);
  const operation = item[method.toLowerCase()];
  const parameters = (operation?.parameters ?? []).map((each) => follow(each, file)[0].name);
  return { route: `${method} ${template ?? asked}`, operation, file, parameters };
}

function follow(node, file) {
  if (!node.$ref) return [node, file];
  const [name, pointer] = node.$ref.split('#');
  const home = pointer.startsWith('/components') ? ROOT : file.name;
  const target = { version: file.version, name: name ? basename(name) : home };
  const path = referencePath('appgate', 'openapi', `v${target.version}`, target.name);
  if (!documents.has(path)) {
    documents.set(path, parse(readFileSync(path, 'utf8'), { uniqueKeys: false }));
  }
  const keys = pointer.split('/').slice(1);
  return follow(
    keys.reduce((found, key) => found[key], documents.get(path)),
    target,
  );
}

function mapValues(record, map) {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));
}

/** Merges `allOf`, since undeclared fields can be told only once all parts are known. */
function flatten(start, startFile, isVariant = false) {
  const [{ allOf = [], discriminator, ...own }, file] = follow(start, startFile);
  if (discriminator && !isVariant) {
    return { variants: mapValues(discriminator.mapping, ($ref) => flatten({ $ref }, file, true)) };
  }
  if (own.properties) own.properties = mapValues(own.properties, (each) => flatten(each, file));
  if (own.items) own.items = flatten(own.items, file);
  if (typeof own.additionalProperties === 'object') {
    own.additionalProperties = flatten(own.additionalProperties, file);
  }
  return [...allOf.map((part) => flatten(part, file, isVariant)), own].reduce(merge);
}

function merge(base, more) {
  const merged = { ...base, ...more };
  merged.required = [...new Set([...(base.required ?? []), ...(more.required ?? [])])];
  if (base.properties && more.properties) {
    merged.properties = { ...base.properties };
    for (const [name, property] of Object.entries(more.properties)) {
      merged.properties[name] = merge(base.properties[name] ?? {}, property);
    }
  }
  return merged;
}

/** Turns a flattened OpenAPI schema into a JSON Schema for one direction. */
function strict(schema, direction) {
  if (schema.variants) return strictVariants(schema.variants, direction);
  const { type, properties, items, additionalProperties, required = [] } = schema;
  if (schema.writeOnly && direction === 'reply') return false;

  const result = { type, enum: schema.enum, format: ajv.formats[schema.format] && schema.format };
  if (items) result.items = strict(items, direction);
  if (typeof additionalProperties === 'object') {
    result.additionalProperties = strict(additionalProperties, direction);
  }
  if (properties && Object.keys(properties).length > 0) {
    const absent = direction === 'reply' ? 'writeOnly' : 'readOnly';
    result.type = 'object';
    result.properties = mapValues(properties, (each) => strict(each, direction));
    result.required = required.filter((name) => properties[name] && !properties[name][absent]);
    result.additionalProperties ??= additionalProperties ?? false;
  }
  return result;
}

function strictVariants(variants, direction) {
  const cases = Object.entries(variants).map(([name, variant]) => ({
    if: {
      properties: { type: { const: name } },
      required: variant.properties.type.default === name ? [] : ['type'],
    },
    then: strict(variant, direction),
  }));
  return { type: 'object', anyOf: cases.map((each) => each.if), allOf: cases };
}
