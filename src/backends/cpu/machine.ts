// A heap, and the threads that share the tasks of its kernels.

import type { Heap } from "./heap.js";
import type { SpawnWorker } from "./host.js";
import { Control, type Kernels, runTasks, TASK_KERNELS, type TaskKernel } from "./tasks.js";

/** How often a thread polls before it sleeps. That takes about as long as waking it would. */
const SPINS = 20_000;

export class Machine {
  readonly kernels: Kernels;
  private readonly control: Int32Array;
  private readonly stops: (() => void)[] = [];

  constructor(
    readonly heap: Heap,
    readonly threads: number = 1,
    spawn?: SpawnWorker,
    spins: number = SPINS,
  ) {
    this.kernels = heap.kernels;
    this.control = new Int32Array(new (threads > 1 ? SharedArrayBuffer : ArrayBuffer)(4 * Control.length));
    this.control[Control.spins] = spins;
    try {
      // Nobody waits for the helpers: each starts taking tasks when it is ready.
      for (let thread = 1; spawn && thread < threads; thread++) this.stops.push(spawn({ ...this.invitation, thread }));
    } catch {
      // A thread that cannot start claims no task, so the others do its share.
    }
  }

  /** With its number, this is all that worker.ts needs to take tasks. */
  get invitation(): object {
    return { module: this.heap.module, memory: this.heap.memory, control: this.control };
  }

  /** How many other threads are ready to take tasks. */
  get helpers(): number {
    return Atomics.load(this.control, Control.helpers);
  }

  allocate(bytes: number): number {
    return this.heap.allocate(bytes);
  }

  /** Allocates a copy of a table of 32-bit integers. */
  holding(table: ArrayLike<number>): number {
    const address = this.allocate(4 * table.length);
    this.u32(address, table.length).set(table);
    return address;
  }

  /** Views last until the next `allocate`. */
  f64(address: number, length: number): Float64Array {
    return new Float64Array(this.heap.memory.buffer, address, length);
  }

  u32(address: number, length: number): Uint32Array {
    return new Uint32Array(this.heap.memory.buffer, address, length);
  }

  runAlone(kernel: TaskKernel, tasks: number, ...args: number[]): void {
    const body = this.kernels[kernel];
    for (let task = 0; task < tasks; task++) body(task, 0, ...args);
  }

  /** Runs tasks 0..tasks − 1 of a kernel on all threads, and returns when they are done. */
  run(kernel: TaskKernel, tasks: number, ...args: number[]): void {
    if (this.threads === 1 || tasks === 1) {
      this.runAlone(kernel, tasks, ...args);
      return;
    }
    const { control } = this;
    control[Control.kernel] = TASK_KERNELS.indexOf(kernel);
    control[Control.grain] = Math.ceil(tasks / (16 * this.threads));
    control.set(args, Control.args);
    Atomics.store(control, Control.unfinished, tasks);
    Atomics.store(control, Control.unclaimed, tasks);
    Atomics.notify(control, Control.unclaimed);
    runTasks(control, this.kernels, 0);
    for (let spins = 0, left = 1; left > 0; spins++) {
      left = Atomics.load(control, Control.unfinished);
      if (left > 0 && spins > control[Control.spins]) Atomics.wait(control, Control.unfinished, left, 100);
    }
    if (Atomics.load(control, Control.failed)) throw new Error(`the kernel ${kernel} failed on a worker thread`);
  }

  dispose(): void {
    for (const stop of this.stops.splice(0)) stop();
  }
}
