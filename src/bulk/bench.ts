// Where corners are worked out, and how much work they have taken. Work is counted in multiplications and additions, and
// other steps at their rough cost in those. So a result depends neither on the machine nor on its load.

import type { Machine } from "../backends/cpu/machine.js";
import type { Checkpoint } from "../linalg/space.js";

/** In bytes. No workspace is larger. */
export const LARGEST_WORKSPACE = 2 ** 28;

/** A checkpoint reads the clock, which costs as much as a small sweep. */
const WORK_BETWEEN_CHECKPOINTS = 1e7;

export class Bench {
  work = 0;
  private checked = 0;

  constructor(
    /** The caller must have the sole use of its heap. */
    readonly machine: Machine,
    private readonly checkpoint: Checkpoint,
  ) {}

  /** To be awaited. It throws to cancel. */
  spend(work: number): Promise<void> | undefined {
    this.work += work;
    if (this.work < this.checked + WORK_BETWEEN_CHECKPOINTS) return undefined;
    this.checked = this.work;
    return this.checkpoint();
  }
}
