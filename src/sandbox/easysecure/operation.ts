import type { Company } from './company.js';
import { fault, type Element, type Row } from './soap.js';

export interface Operation {
  /** The parameters after `p_companyID`, in order. */
  readonly parameters: readonly string[];
  /** For a list: the field of the single row in which an error arrives. */
  readonly errorField?: string;
  /** A string is a scalar reply or, from a list operation, an error. */
  run(company: Company, args: Arguments): string | Row[];
}

/** Binds by position, as the service does: a parameter out of order lands in another field. */
export class Arguments {
  readonly #byName: Map<string, Element | undefined>;

  constructor(names: readonly string[], elements: readonly Element[]) {
    // The vendor asks for every parameter, with the unused ones empty.
    if (elements.length !== names.length) throw fault(`Expected ${names.length} parameters`);
    if (elements.some(({ namespace }) => namespace)) throw fault('Parameters have no namespace');
    this.#byName = new Map(names.map((name, position) => [name, elements[position]]));
  }

  text(name: string): string {
    return this.#byName.get(name)?.text ?? '';
  }

  member(name: string, member: string): string {
    return this.#byName.get(name)?.children.find((child) => child.name === member)?.text ?? '';
  }
}
