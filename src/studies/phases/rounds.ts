// The loop of `phases`: judge the evidence, choose a round, solve it. Several inquiries go in step, and so share their batches.

import { OutOfTime, unlessLate } from "../../common/clock.js";
import type { Progress } from "../../engine/options.js";
import type { Axis } from "./axis.js";
import type { Evidence, Job, JobRecord, Proposal } from "./evidence.js";
import { type Choice, nextRound } from "./next.js";
import type { Solvers } from "./solvers.js";

/** Most inquiries end far below their budget, after a few dozen rounds. So progress counts a round as this share at least. */
const LEAST_SHARE = 0.05;

/** One path, or one end of a line, with its own evidence and its own budget. */
export class Inquiry<Verdict extends { proposals: Proposal[] }> {
  readonly evidence: JobRecord[] = [];
  verdict: Verdict;
  choice: Choice;
  /** About the share of its work that is still to do. */
  private left = 1;

  constructor(
    readonly axis: Axis,
    private readonly judge: (evidence: Evidence) => Verdict,
    /** The work of `effort` 1. */
    readonly usual: number,
    private readonly effort: number,
  ) {
    this.verdict = judge([]);
    this.choice = nextRound(axis, [], this.verdict.proposals, effort * usual);
  }

  /** About the share of its work that is done, given the part of each job of this round that is. */
  progress(partOf: (job: Job) => number): number {
    const { round } = this.choice;
    if (!round) return 1;
    const [whole, done] = [() => 1, partOf].map((part) =>
      round.jobs.reduce((sum, job, i) => sum + round.shares[i] * part(job), 0),
    );
    return 1 - this.left * (1 - (done / whole) * Math.max(LEAST_SHARE, whole));
  }

  add(records: readonly JobRecord[]): void {
    this.left = 1 - this.progress(() => 1);
    this.evidence.push(...records);
    this.verdict = this.judge(this.evidence);
    this.choice = nextRound(this.axis, this.evidence, this.verdict.proposals, this.effort * this.usual);
  }
}

/** Goes on until none has a round left, or the time is up. `report` is told as the jobs advance, and `onRound` after each round. */
export async function pursue(
  solvers: Solvers,
  inquiries: readonly Inquiry<{ proposals: Proposal[] }>[],
  report: (progress: Progress) => void,
  onRound: () => void,
): Promise<void> {
  for (;;) {
    const open = inquiries.flatMap((inquiry) =>
      inquiry.choice.round ? { inquiry, evidence: inquiry.evidence, ...inquiry.choice.round } : [],
    );
    if (open.length === 0) return;
    const parts = new Map<Job, number>();
    const tell = (): void => {
      const partOf = (job: Job): number => parts.get(job) ?? 0;
      const fraction = inquiries.reduce((sum, own) => sum + own.progress(partOf), 0) / inquiries.length;
      report({ label: open[0].aim, fraction });
    };
    const advance = (job: Job, part: number): void => {
      parts.set(job, part);
      tell();
    };
    tell();
    const started = await unlessLate(solvers.start(open, advance));
    if (!started) return;
    const outcomes = await Promise.all(
      started.map((own, i) =>
        Promise.allSettled(own.map((record, j) => record.finally(() => advance(open[i].jobs[j], 1)))),
      ),
    );
    for (const [i, { inquiry }] of open.entries())
      inquiry.add(outcomes[i].flatMap((own) => (own.status === "fulfilled" ? own.value : [])));
    onRound();
    const faults = outcomes.flat().flatMap((own) => (own.status === "rejected" ? [own.reason] : []));
    for (const fault of faults) if (!(fault instanceof OutOfTime)) throw fault;
    if (faults.length) return;
  }
}
