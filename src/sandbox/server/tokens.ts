import { randomUUID } from 'node:crypto';
import type { Request } from './stand-in.js';

/** The bearer tokens that one stand-in has issued, each with whom it was issued to. */
export class Tokens<Holder = string> {
  readonly #issued = new Map<string, { holder: Holder; expiresAt: number }>();

  constructor(readonly lifetimeSeconds = 3600) {}

  issue(holder: Holder): string {
    const token = `sandbox-token-${randomUUID()}`;
    this.#issued.set(token, { holder, expiresAt: Date.now() + this.lifetimeSeconds * 1000 });
    return token;
  }

  holderOf(request: Request): Holder | undefined {
    const token = /^Bearer (.+)$/i.exec(request.headers.authorization ?? '')?.[1];
    const issued = this.#issued.get(token ?? '');
    return issued && issued.expiresAt > Date.now() ? issued.holder : undefined;
  }

  expireAll(): void {
    this.#issued.clear();
  }
}
