import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import pLimit, { type LimitFunction } from 'p-limit';

/** Decides when a request may go: only so many at once, and none while the server wants a pause. */
export class Gate {
  readonly #limit: LimitFunction;
  readonly #closing = new AbortController();
  readonly #signal?: AbortSignal;
  readonly #stop = () => this.#closing.abort();
  #heldUntil = 0;

  constructor(concurrency: number, signal?: AbortSignal) {
    this.#limit = pLimit(concurrency);
    this.#signal = signal;
    // Every waiting request listens.
    setMaxListeners(0, this.#closing.signal);
    if (signal?.aborted) this.#stop();
    signal?.addEventListener('abort', this.#stop);
  }

  get stopped(): boolean {
    return this.#closing.signal.aborted;
  }

  /**
   * Gives 'stopped' if the stop came while it waited. A request made after the stop still goes if
   * there is no pause, so that a step of several requests can end.
   */
  pass<T>(send: () => Promise<T>): Promise<T | 'stopped'> {
    const stoppedBefore = this.stopped;
    return this.#limit(async () => {
      while (performance.now() < this.#heldUntil) {
        if (!(await this.wait(this.#heldUntil - performance.now()))) return 'stopped';
      }
      return this.stopped && !stoppedBefore ? 'stopped' : send();
    });
  }

  hold(milliseconds: number): void {
    this.#heldUntil = Math.max(this.#heldUntil, performance.now() + milliseconds);
  }

  /** False if the wait was cut short. */
  wait(milliseconds: number): Promise<boolean> {
    return sleep(milliseconds, true, { signal: this.#closing.signal }).catch(() => false);
  }

  close(): void {
    this.#signal?.removeEventListener('abort', this.#stop);
    this.#stop();
  }
}
