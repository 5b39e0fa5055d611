// A WebAssembly memory with the kernels over it, filled like a stack.
//
// Each memory reserves up to 10 GB of address space, whatever it holds, and clusters limit that. So all strips and all
// studies of a process share one, and take turns at the top of it.

import { ownMemory, sharedMemory } from "embedded:kernels";
import { InputError, messageOf } from "../../common/errors.js";
import type { Checkpoint } from "../../linalg/space.js";
import type { AddressSpace } from "./host.js";
import type { Kernels } from "./tasks.js";

/** A strip's tables, from `start` up to the next allocation's. */
export interface Allocation {
  start: number;
  evict(): void;
}

type Kind = "own" | "shared";

const PAGE = 65536;
/** A 32-bit WebAssembly memory can hold no more. */
export const HEAP_BYTES = 2 ** 32;
/** Phones may refuse a memory with a large maximum, even one that would never grow to it. */
const SMALLEST_CAPACITY = 2 ** 27;
/** The kernels read 0 as "no address". */
const BOTTOM = 1024;
/** How often a study that waits its turn looks at its signal. */
const MILLISECONDS_BETWEEN_LOOKS = 25;

const modules: Partial<Record<Kind, WebAssembly.Module>> = {};
/** Weak, because a memory never shrinks: only its collection gives the pages back. */
const common: Partial<Record<Kind, WeakRef<Heap>>> = {};

function compiled(kind: Kind): WebAssembly.Module {
  const text = atob(kind === "own" ? ownMemory : sharedMemory);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Module(bytes);
}

function reserve(kind: Kind, limit: AddressSpace | undefined): [WebAssembly.Memory, number] {
  for (let capacity = Math.min(HEAP_BYTES, limit?.room ?? Infinity); ; capacity /= 2) {
    try {
      const maximum = Math.ceil(capacity / PAGE);
      return [new WebAssembly.Memory({ initial: 1, maximum, shared: kind === "shared" }), capacity];
    } catch (error) {
      if (capacity > SMALLEST_CAPACITY) continue;
      throw new InputError(`cannot reserve WebAssembly memory: ${limit?.advice ?? messageOf(error)}`);
    }
  }
}

export class Heap {
  /** @internal The library's declarations reach this class, and must not need the types of WebAssembly. */
  readonly module: WebAssembly.Module;
  /** @internal */
  readonly memory: WebAssembly.Memory;
  readonly kernels: Kernels;
  private readonly capacity: number;
  /** The first free byte, and the first that has never been used. */
  private top = BOTTOM;
  private fresh = BOTTOM;
  private readonly allocations: Allocation[] = [];
  private readonly freed = new WeakSet<Allocation>();
  /** What starts each user's turn. The first has the heap, and the others wait. */
  private readonly turns: (() => void)[] = [];

  constructor(
    kind: Kind,
    private readonly limit?: AddressSpace,
  ) {
    modules[kind] ??= compiled(kind);
    this.module = modules[kind];
    [this.memory, this.capacity] = reserve(kind, limit);
    this.kernels = new WebAssembly.Instance(this.module, { env: { memory: this.memory } }).exports as Kernels;
  }

  static common(kind: Kind, limit: AddressSpace | undefined): Heap {
    const heap = common[kind]?.deref() ?? new Heap(kind, limit);
    common[kind] = new WeakRef(heap);
    return heap;
  }

  /** Waits for the sole use of the heap, and gives the function that ends it. The wait ends early if `checkpoint` throws. */
  async enter(checkpoint: Checkpoint): Promise<() => void> {
    const leave = (): void => {
      this.turns.shift();
      this.turns[0]?.();
    };
    await new Promise<void>((resolve, reject) => {
      const start = (): void => {
        clearInterval(timer);
        resolve();
      };
      const look = async (): Promise<void> => {
        try {
          await checkpoint();
        } catch (reason) {
          const place = this.turns.indexOf(start);
          if (place < 1) return;
          this.turns.splice(place, 1);
          clearInterval(timer);
          reject(reason);
        }
      };
      const timer = this.turns.length ? setInterval(look, MILLISECONDS_BETWEEN_LOOKS) : undefined;
      if (this.turns.push(start) === 1) start();
    });
    for (let last = this.allocations.at(-1); last && this.freed.has(last); last = this.allocations.at(-1)) {
      this.top = last.start;
      this.allocations.pop();
    }
    return leave;
  }

  /** Whether about so many more bytes fit. An empty heap has nothing to give up, and may as well try. */
  hasRoom(bytes: number): boolean {
    return this.allocations.length === 0 || this.top + 1.05 * bytes + 2 ** 24 <= this.capacity;
  }

  /** What is allocated next stays until the allocation is freed. */
  begin(evict: () => void): Allocation {
    const allocation = { start: this.top, evict };
    this.allocations.push(allocation);
    return allocation;
  }

  /** Its room is free once all above it have left too. */
  free(allocation: Allocation): void {
    this.freed.add(allocation);
  }

  clear(): void {
    for (const allocation of this.allocations.splice(0)) if (!this.freed.has(allocation)) allocation.evict();
    this.top = BOTTOM;
  }

  /** Returns an address on a cache line. Unless `cleared`, it may hold what others left there. */
  allocate(bytes: number, cleared: boolean = true): number {
    const address = this.top;
    const top = address + Math.ceil(bytes / 64) * 64;
    const missing = Math.ceil((top - this.memory.buffer.byteLength) / PAGE);
    try {
      if (missing > 0) this.memory.grow(missing);
    } catch (error) {
      const cause = this.limit?.advice ?? messageOf(error);
      throw new InputError(`cannot allocate ${Math.ceil(top / 1e6)} MB of WebAssembly memory: ${cause}`);
    }
    if (cleared && address < this.fresh) this.kernels.clear(address, Math.min(top, this.fresh) - address);
    this.fresh = Math.max(this.fresh, top);
    this.top = top;
    return address;
  }

  /** Frees everything from `address` on. */
  release(address: number): void {
    this.top = address;
  }
}
