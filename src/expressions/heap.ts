const MIB = 1024 * 1024;
const PAGE = 64 * 1024;
const INITIAL_BYTES = 16 * MIB;
const WORKING_BYTES = 64 * MIB;
const MOST_BYTES = 1024 * MIB;
/** Bytes for each character of input, which is held parsed and also watched. */
const INPUT_OVERHEAD = 100;

// Node has this global, but only the DOM's type library declares it.
declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => {
    readonly buffer: ArrayBuffer;
    grow(pages: number): number;
  };
};

/** Every instance starts out the same, and copying one is most of what a start costs. */
let pristine: Uint8Array | undefined;

/** QuickJS cannot count its own allocations in WebAssembly, so its limit is this memory's size. */
export class Heap extends WebAssembly.Memory {
  /** Stays set even where an expression catches the error. */
  exhausted = false;

  constructor(inputLength: number) {
    const bytes = Math.min(WORKING_BYTES + inputLength * INPUT_OVERHEAD, MOST_BYTES);
    super({ initial: INITIAL_BYTES / PAGE, maximum: Math.ceil(bytes / PAGE) });
  }

  override grow(pages: number): number {
    try {
      return super.grow(pages);
    } catch (error) {
      this.exhausted = true;
      throw error;
    }
  }

  /** Called before any program has run. */
  save(): void {
    pristine ??= new Uint8Array(this.buffer).slice();
  }

  restore(): void {
    new Uint8Array(this.buffer).fill(0).set(pristine ?? []);
    this.exhausted = false;
  }
}
