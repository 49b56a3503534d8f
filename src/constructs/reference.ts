/** An object that other declarations can refer to: a construct, or something managed elsewhere. */
export interface Referable<KindName extends string = string> {
  readonly kind: KindName;
  readonly name: string;
}

/** A typed reference, or a plain name, which is looked up live if the source does not declare it. */
export type Reference<KindName extends string> = Referable<KindName> | string;
