// How much memory a solve needs, worked out before anything is allocated.

import type { Backend, Footprint } from "../backends/backend.js";
import type { SpaceShape } from "../backends/operator.js";
import { formatBytes } from "../common/bytes.js";
import { InputError } from "../common/errors.js";
import type { Job } from "../solve/question.js";

/** A batch past this size gains nothing: one point already keeps the device busy. */
const BATCH_BYTES = 2 ** 29;

const MOST_TOGETHER = 32;

/** A larger plan takes seconds to write out. */
const QUICK_PLAN_BYTES = 2 ** 28;

export function spaceShape({ slots, vectors, isCareful }: Job, batch: number): SpaceShape {
  return { batch, slots, vectors, precision: isCareful ? "f64" : "f32" };
}

export class Capacity {
  constructor(
    private readonly backend: Backend,
    private readonly memory: number,
  ) {}

  private footprint(job: Job, batch: number): Footprint {
    return this.backend.footprint(job.strip, spaceShape(job, batch));
  }

  /** Bytes of host memory. A card's own memory does not count: WebGPU does not tell its size. */
  bytes(job: Job, batch: number = 1): number {
    return this.footprint(job, batch).host;
  }

  /** Wherever they lie. */
  private total(job: Job, batch: number): number {
    const { host, device } = this.footprint(job, batch);
    return device || host;
  }

  /** Whether these batches should be solved side by side. */
  holdsTogether(batches: readonly { job: Job; tasks: readonly unknown[] }[]): boolean {
    if (batches.length === 1) return true;
    if (!this.backend.concurrent || batches.length > MOST_TOGETHER) return false;
    const bytes = batches.reduce((sum, { job, tasks }) => sum + this.total(job, tasks.length), 0);
    return bytes <= Math.min(2 * BATCH_BYTES, this.memory / 4);
  }

  /** Why the job does not fit, if it does not. */
  obstacle(job: Job, batch: number = 1): string | undefined {
    const { strip } = job;
    if (strip.kernel === "plan" && strip.planBytes > QUICK_PLAN_BYTES) {
      const least = this.backend.leastFootprint(strip, spaceShape(job, batch));
      if (least.host > this.memory)
        return `needs more than ${formatBytes(least.host)} of memory, and ${formatBytes(this.memory)} are available`;
      if (least.obstacle) return least.obstacle;
    }
    const bytes = this.bytes(job, batch);
    if (bytes > this.memory)
      return `needs about ${formatBytes(bytes)} of memory, and ${formatBytes(this.memory)} are available`;
    return this.footprint(job, batch).obstacle;
  }

  /** Of jobs by falling width. */
  widest(jobs: readonly Job[]): number | undefined {
    return jobs.find((job) => !this.obstacle(job))?.strip.width;
  }

  require(job: Job, batch: number, narrower: () => readonly Job[] | undefined): void {
    const obstacle = this.obstacle(job, batch);
    if (!obstacle) return;
    const { strip } = job;
    const jobs = narrower();
    const widest = jobs && this.widest(jobs);
    const advice = jobs
      ? widest
        ? `the widest strip that fits is ${widest}`
        : "no strip fits"
      : `it has ${strip.states.toPrecision(2)} states`;
    const form = strip.kernel === "rods" && strip.assembled ? ", assembled," : "";
    throw new InputError(
      `width ${strip.width}${form}${batch > 1 ? ` in batches of ${batch}` : ""} ${obstacle}; ${advice}`,
    );
  }

  /** How many of `wanted` points to solve together. */
  batch(job: Job, wanted: number): number {
    if (job.isCareful && job.strip.kernel === "plan") return 1;
    let batch = Math.min(wanted, this.backend.largestBatch(job.strip));
    while (batch > 1 && (this.obstacle(job, batch) || this.total(job, batch) - this.total(job, 1) > BATCH_BYTES))
      batch = Math.ceil(batch / 2);
    return batch;
  }
}
