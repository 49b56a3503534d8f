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

/** The few pages that hold anything at the start, by offset. They are the same in every instance. */
const pristine = new Map<number, Uint8Array>();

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
    if (pristine.size > 0) return;
    const blank = Buffer.alloc(PAGE);
    for (let start = 0; start < this.buffer.byteLength; start += PAGE) {
      const page = new Uint8Array(this.buffer, start, PAGE);
      if (!blank.equals(page)) pristine.set(start, page.slice());
    }
  }

  restore(): void {
    const bytes = new Uint8Array(this.buffer).fill(0);
    for (const [start, page] of pristine) bytes.set(page, start);
    this.exhausted = false;
  }
}
