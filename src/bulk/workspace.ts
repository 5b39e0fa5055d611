// Programs and their blocks in WebAssembly's memory. Nothing is allocated or copied while they run.

import type { Machine } from "../backends/cpu/machine.js";
import { largest } from "../common/range.js";
import type { Block, Program } from "./program.js";

/** A stage is shared among threads if it has so much work. Less is done before another core has fetched the operands. */
const SHARED_WORK = 2e5;
const TASKS_PER_THREAD = 4;
/** From this size on, threads share single products, where a stage has fewer steps than tasks and they do not come out even. */
const PARTED_SIZE = 32;

interface Loaded {
  code: number;
  steps: number;
  numbers: number;
  /** The number of steps in each stage. */
  stages: number[];
  count: number;
}

/** It lies at the top of the heap until it is released. All its programs share their inputs. */
export class Workspace {
  /** In one block. */
  readonly entries: number;
  private readonly blocks: number;
  private readonly scratch: number;
  private readonly loaded = new Map<Program, Loaded>();

  constructor(
    readonly machine: Machine,
    readonly size: number,
    programs: readonly Program[],
  ) {
    this.entries = size * size;
    this.scratch = machine.heap.allocate(16 * this.entries * machine.threads, false);
    this.blocks = machine.heap.allocate(8 * this.entries * largest(programs.map(({ blocks }) => blocks)), false);
    for (const program of programs) {
      const { code, steps, stages } = program.assembled;
      const numbers = machine.allocate(8 * program.numbers.length);
      machine.f64(numbers, program.numbers.length).set(program.numbers);
      this.loaded.set(program, {
        code: machine.holding(code),
        steps: machine.holding(steps),
        numbers,
        stages,
        count: steps.length,
      });
    }
  }

  address(block: Block): number {
    return this.blocks + 8 * this.entries * (block >> 1);
  }

  /** A view of the blocks from this one on. It lasts until the heap's next allocation. */
  view(block: Block, count: number): Float64Array {
    return this.machine.f64(this.address(block), count * this.entries);
  }

  numbers(program: Program): Float64Array {
    return this.machine.f64((this.loaded.get(program) as Loaded).numbers, program.numbers.length);
  }

  run(program: Program): void {
    const { machine, blocks, size, scratch } = this;
    const { code, steps, numbers, stages, count } = this.loaded.get(program) as Loaded;
    const threads = 1 + machine.helpers;
    if (threads === 1 || program.work(size) < SHARED_WORK * stages.length) {
      machine.kernels.runSteps(0, 0, steps, count, 1, count, code, blocks, size, numbers, scratch);
      return;
    }
    let first = steps;
    for (const length of stages) {
      const isParted = size >= PARTED_SIZE && length % threads > 0 && length < TASKS_PER_THREAD * threads;
      const parts = isParted ? threads : 1;
      const perTask = Math.ceil((parts * length) / (threads * TASKS_PER_THREAD));
      const tasks = parts * Math.ceil(length / perTask);
      if (length) machine.run("runSteps", tasks, first, perTask, parts, length, code, blocks, size, numbers, scratch);
      first += 4 * length;
    }
  }

  release(): void {
    this.machine.heap.release(this.scratch);
  }
}
