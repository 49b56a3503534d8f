import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parse } from 'yaml';

/** The parts of an OpenAPI document that the catalogue reads. */
export interface Definition {
  $ref?: string;
  paths?: Record<string, Definition>;
  get?: Definition;
  post?: Definition;
  put?: Definition;
  delete?: Definition;
  requestBody?: Definition;
  content?: Record<string, { schema: Definition }>;

  type?: string;
  format?: string;
  allOf?: Definition[];
  properties?: Record<string, Definition>;
  additionalProperties?: Definition;
  items?: Definition;
  required?: string[];
  enum?: string[];
  default?: unknown;
  deprecated?: boolean;
  readOnly?: boolean;
  writeOnly?: boolean;
  discriminator?: { mapping: Record<string, string> };
  'x-uuid-ref'?: string | string[];
}

const rootFile = 'api_specs.yml';

/** One version's description, spread over the files of a folder. */
export class Description {
  private readonly documents = new Map<string, Definition>();

  constructor(
    private readonly folder: string,
    readonly version: number,
  ) {}

  get paths(): Record<string, Definition> {
    return this.document(rootFile).paths ?? {};
  }

  /** The definition and everything that it includes by `$ref` or `allOf`, most specific last. */
  parts(definition: Definition): Definition[] {
    const included = [...(definition.allOf ?? [])];
    if (definition.$ref) included.unshift(this.follow(definition.$ref));
    return [...included.flatMap((part) => this.parts(part)), definition];
  }

  flatten(...definitions: Definition[]): Definition {
    const parts = definitions.flatMap((definition) => this.parts(definition));
    return parts.reduce((merged, part) => ({ ...merged, ...part }), {});
  }

  private follow(reference: string): Definition {
    const [file = '', pointer = ''] = reference.split('#');
    let found: unknown = this.document(file);
    for (const key of pointer.split('/').slice(1)) {
      found = (found as Record<string, unknown> | undefined)?.[key];
    }
    if (!found) throw new Error(`v${this.version}: ${reference} points at nothing`);
    return found;
  }

  private document(file: string): Definition {
    let document = this.documents.get(file);
    if (!document) {
      const source = readFileSync(join(this.folder, file), 'utf8');
      const reviver = (_key: unknown, value: unknown) => qualify(value, file);
      document = parse(source, reviver, { uniqueKeys: false }) as Definition;
      this.documents.set(file, document);
    }
    return document;
  }
}

/** Gives a pointer its file, so that a definition means the same wherever it is included. */
function qualify(value: unknown, file: string): unknown {
  if (typeof value !== 'string') return value;
  const match = /^(\S+\.yml)?(#\/\S+)$/.exec(value);
  if (!match) return value;
  const [, target, pointer = ''] = match;
  // Old versions point at the root document's components as though they were local.
  const home = pointer.startsWith('#/components/') ? rootFile : file;
  return basename(target ?? home) + pointer;
}
