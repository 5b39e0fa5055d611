// The progress of one case of a benchmark. Nothing tells how long a step will take, so within one it only nears the step's end.

import type { Clock, Signal } from "../common/clock.js";

/** Setting up, products, solves and checking. */
const STEPS = 4;
/** Reports are rare, so that they do not show in the times. */
const SECONDS_BETWEEN_REPORTS = 0.5;
/** A step is taken to be half done after so long. */
const HALF_SECONDS = 5;

/** An engine takes it as its signal, and so looks in on it during a solve. */
export class CaseProgress implements Signal {
  private step = { name: "", index: -1, began: 0 };
  private reported = 0;

  constructor(
    private readonly clock: Clock,
    private readonly report: (share: number, step: string) => void,
  ) {}

  get aborted(): boolean {
    return this.clock.aborted;
  }

  throwIfAborted(): void {
    this.clock.throwIfAborted();
    if (this.step.name && this.clock.now > this.reported + SECONDS_BETWEEN_REPORTS) this.tell();
  }

  begin(name: string): void {
    this.step = { name, index: this.step.index + 1, began: this.clock.now };
    this.tell();
  }

  private tell(): void {
    const { name, index, began } = this.step;
    this.reported = this.clock.now;
    const seconds = this.reported - began;
    this.report((index + seconds / (seconds + HALF_SECONDS)) / STEPS, name);
  }
}
