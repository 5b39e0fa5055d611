// The search at one point as a thread is asked for it: a round of work at a time. Requests and replies are plain data.

import type { Heap } from "../backends/cpu/heap.js";
import { Machine } from "../backends/cpu/machine.js";
import { Clock, OutOfTime } from "../common/clock.js";
import type { Checkpoint } from "../linalg/space.js";
import { Bench } from "./bench.js";
import { type CornerJob, type CornerResult, PhaseSearch } from "./stable-phase.js";

export interface Round {
  /** Starts another search. Without it the last one goes on. */
  job?: CornerJob | undefined;
  /** The work that the search may have done in all when the round ends. A last round may observe its phases instead. */
  work: number | "observe";
  /** After so long the round is cut short. */
  seconds: number;
}

export interface Reply extends CornerResult {
  cutShort: boolean;
}

/** A helper polls for about a millisecond, and so stays awake through a step that only one thread can do. */
const SPINS = 500_000;

export class CornerThread {
  private current: { search: PhaseSearch; machine: Machine } | undefined;

  constructor(
    private readonly heap: Heap,
    /** The most that may share its sweeps, itself included. */
    private readonly threads: number,
    private readonly pause: Checkpoint,
  ) {}

  /** What another thread needs to share the sweeps of the present search. */
  get invitation(): object | undefined {
    return this.threads > 1 ? this.current?.machine.invitation : undefined;
  }

  async advance({ job, work, seconds }: Round): Promise<Reply> {
    if (job)
      this.current = { search: new PhaseSearch(job), machine: new Machine(this.heap, this.threads, undefined, SPINS) };
    if (!this.current) throw new Error("no search has been started");
    const { search, machine } = this.current;
    const clock = new Clock(undefined);
    clock.deadline = seconds;
    const checkpoint: Checkpoint = () => {
      clock.throwIfAborted();
      return this.pause();
    };
    const leave = await this.heap.enter(this.pause);
    try {
      const bench = new Bench(machine, checkpoint);
      await (work === "observe" ? search.observe(bench) : search.advance(bench, work));
      return { ...search.result, cutShort: false };
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      return { ...search.result, cutShort: true };
    } finally {
      leave();
    }
  }
}
