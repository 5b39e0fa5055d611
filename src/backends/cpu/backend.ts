import { formatBytes } from "../../common/bytes.js";
import type { Checkpoint } from "../../linalg/space.js";
import { CPU_WIDEST } from "../../strip/rods/strip.js";
import type { Backend, BackendInfo, Copier, Footprint } from "../backend.js";
import type { SpaceShape, Strip, TransferSpace } from "../operator.js";
import { USUAL_BATCH } from "../operator.js";
import type { Fold } from "./fold.js";
import { type Allocation, HEAP_BYTES, Heap } from "./heap.js";
import type { AddressSpace, SpawnWorker } from "./host.js";
import { Machine } from "./machine.js";
import { PlanFold, planFoldBytes } from "./plan/fold.js";
import { buildTree } from "./plan/tables.js";
import { RodFold, rodFoldBytes } from "./rods/fold.js";
import { buildOrbits } from "./rods/orbits.js";
import { CpuSpace } from "./space.js";

/** Threads do not repay their start-up on strips with fewer states. A plan's solve takes more products, and slower ones. */
const FEWEST_THREADED = { rods: 500_000, plan: 50_000 };

export class CpuBackend implements Backend {
  readonly info: BackendInfo;
  readonly precision = "f64";
  readonly concurrent = false;
  private readonly folds = new Map<Strip, { fold: Fold; allocation: Allocation }>();
  /** By their number of threads. They keep the heap alive. */
  private readonly machines = new Map<number, Machine>();

  constructor(
    name: string,
    private readonly mostThreads: number,
    private readonly spawn: SpawnWorker | undefined,
    private readonly limit: AddressSpace | undefined,
  ) {
    this.info = { kind: "cpu", name, software: false };
  }

  threads({ kernel, states }: Strip): number {
    return this.spawn && states >= FEWEST_THREADED[kernel] ? this.mostThreads : 1;
  }

  /** A batch shares the reading of an assembled matrix. Otherwise it saves only bookkeeping, and must stay in the cache. */
  largestBatch(strip: Strip): number {
    return strip.kernel === "rods" && strip.assembled ? USUAL_BATCH : Math.min(32, Math.ceil(2000 / strip.orbits));
  }

  /** Bytes of the strip's tables, and of one vector. */
  private sizes(strip: Strip, batch: number): { tables: number; vector: number } {
    const threads = this.threads(strip);
    return {
      tables: strip.kernel === "plan" ? planFoldBytes(strip, threads) : rodFoldBytes(strip, threads),
      vector: 16 * batch * (strip.orbits + 3),
    };
  }

  footprint(strip: Strip, { batch, slots, vectors }: SpaceShape): Footprint {
    const { tables, vector } = this.sizes(strip, batch);
    const host = tables + (slots + vectors) * vector;
    const tooWide = strip.kernel === "rods" && strip.width > CPU_WIDEST[strip.assembled ? "assembled" : "factored"];
    const fits = !tooWide && tables + slots * vector <= HEAP_BYTES;
    return {
      host,
      device: 0,
      obstacle: fits ? undefined : `needs about ${formatBytes(host)} of memory, more than the engine can address`,
    };
  }

  leastFootprint({ states, orbits }: Strip, { batch, slots, vectors }: SpaceShape): Footprint {
    const inHeap = 4 * states + 16 * batch * slots * orbits;
    const host = inHeap + 16 * batch * vectors * orbits;
    const obstacle = `needs over ${formatBytes(host)} of memory, more than the engine can address`;
    return { host, device: 0, obstacle: inHeap > HEAP_BYTES ? obstacle : undefined };
  }

  private machineOn(heap: Heap, threads: number): Machine {
    const machine = this.machines.get(threads) ?? new Machine(heap, threads, this.spawn);
    this.machines.set(threads, machine);
    return machine;
  }

  private async fold(heap: Heap, strip: Strip, checkpoint: Checkpoint): Promise<Fold> {
    const machine = this.machineOn(heap, this.threads(strip));
    const allocation = heap.begin(() => this.folds.delete(strip));
    try {
      const fold =
        strip.kernel === "plan"
          ? new PlanFold(machine, strip, await buildTree(machine, strip, checkpoint))
          : new RodFold(machine, strip, await buildOrbits(machine, strip.width, checkpoint));
      this.folds.set(strip, { fold, allocation });
      return fold;
    } catch (error) {
      heap.free(allocation);
      throw error;
    }
  }

  async openSpace(strip: Strip, shape: SpaceShape, checkpoint: Checkpoint): Promise<TransferSpace> {
    const { tables, vector } = this.sizes(strip, shape.batch);
    const heap = Heap.common(this.spawn ? "shared" : "own", this.limit);
    const leave = await heap.enter(checkpoint);
    try {
      if (!heap.hasRoom((this.folds.has(strip) ? 0 : tables) + shape.slots * vector)) heap.clear();
      const fold = this.folds.get(strip)?.fold ?? (await this.fold(heap, strip, checkpoint));
      return new CpuSpace(fold, strip, shape, leave);
    } catch (error) {
      leave();
      throw error;
    }
  }

  async copier(bytes: number): Promise<Copier> {
    const from = new Uint8Array(bytes).fill(1);
    const to = from.slice();
    return {
      bytes,
      async copy(times: number): Promise<void> {
        for (let i = 0; i < times; i++) to.set(from);
      },
      dispose: () => undefined,
    };
  }

  /** Tables lie on a stack, so only by dropping them all is their room sure to be used again. */
  forget(): void {
    for (const { fold, allocation } of this.folds.values()) fold.machine.heap.free(allocation);
    this.folds.clear();
  }

  close(): void {
    this.forget();
    for (const machine of this.machines.values()) machine.dispose();
    this.machines.clear();
  }
}
