// The loop of `phases`: judge the evidence, choose a round, solve it. Several inquiries go in step, and so share their batches.

import { OutOfTime, unlessLate } from "../../common/clock.js";
import type { Progress } from "../../engine/options.js";
import type { Axis } from "./axis.js";
import type { Evidence, JobRecord, Proposal } from "./evidence.js";
import { type Choice, nextRound } from "./next.js";
import type { Solvers } from "./solvers.js";

/** One path, or one end of a line, with its own evidence and its own budget. */
export class Inquiry<Verdict extends { proposals: Proposal[] }> {
  readonly evidence: JobRecord[] = [];
  verdict: Verdict;
  choice: Choice;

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

  add(records: readonly JobRecord[]): void {
    this.evidence.push(...records);
    this.verdict = this.judge(this.evidence);
    this.choice = nextRound(this.axis, this.evidence, this.verdict.proposals, this.effort * this.usual);
  }
}

/** Goes on until none has a round left, or the time is up. `report` is told after each job, and `onRound` after each round. */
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
    const count = open.reduce((sum, { jobs }) => sum + jobs.length, 0);
    let done = 0;
    const advance = (): void => {
      const shares = open.map(({ progress: [before, after] }) => before + ((after - before) * done) / count);
      const fraction = shares.reduce((sum, share) => sum + share, inquiries.length - open.length) / inquiries.length;
      report({ label: open[0].aim, fraction });
      done++;
    };
    advance();
    const started = await unlessLate(solvers.start(open));
    if (!started) return;
    const outcomes = await Promise.all(
      started.map((own) => Promise.allSettled(own.map((record) => record.finally(advance)))),
    );
    for (const [i, { inquiry }] of open.entries())
      inquiry.add(outcomes[i].flatMap((own) => (own.status === "fulfilled" ? own.value : [])));
    onRound();
    const faults = outcomes.flat().flatMap((own) => (own.status === "rejected" ? [own.reason] : []));
    for (const fault of faults) if (!(fault instanceof OutOfTime)) throw fault;
    if (faults.length) return;
  }
}
