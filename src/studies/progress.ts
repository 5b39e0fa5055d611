import type { Progress } from "../engine/options.js";

/** The relative cost of one solve: its products, and an overhead that rules on narrow strips. */
export function solveCost(states: number): number {
  return states + 10_000;
}

/** Turns finished pieces of work, of known cost, into progress reports. */
export class ProgressMeter {
  private done = 0;

  constructor(
    readonly total: number,
    private readonly report: ((progress: Progress) => void) | undefined,
  ) {}

  add(cost: number, label: string): void {
    this.done += cost;
    this.report?.({ label, fraction: Math.min(1, this.done / this.total) });
  }
}
