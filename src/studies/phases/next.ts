// The choice of the next round. Like the verdict, it reads only the evidence, so a faster machine only ends sooner.
//
// Each question gets work in proportion to what its answer is worth. A proposal's turn comes when the work that its question
// will then have had, over that worth, is the least. It is left undone once that passes the budget.

import { priceOfStrip } from "../strip-work.js";
import type { Axis } from "./axis.js";
import { type Evidence, type Job, type Proposal, undone, workOf } from "./evidence.js";

export interface Round {
  jobs: Job[];
  /** Of the first proposal in it. */
  aim: string;
  /** About the share of each job in the work that is left. */
  shares: number[];
}

export interface Choice {
  /** Absent when nothing that is left repays its price. */
  round?: Round;
  /** The budget that would buy the best of what is left, and what that would do. */
  beyond?: { budget: number; aim: string };
}

/** Proposals whose turns are within this factor share a round, so that batches are full and threads busy. */
const TOGETHER = 3;
/** Most searches end well within their allowance. */
const USED = 0.5;

function priceOf(axis: Axis, evidence: Evidence, job: Job): number {
  if (job.solver === "corners") return USED * job.allowance;
  const solved = evidence.flatMap((own) =>
    own.solver !== "corners" && own.answer ? { ...own, states: own.answer.states } : [],
  );
  const alike = solved.filter(({ purpose }) => purpose === job.purpose);
  return priceOfStrip(job.width, alike.length ? alike : solved, axis.strips);
}

export function nextRound(axis: Axis, evidence: Evidence, proposals: readonly Proposal[], budget: number): Choice {
  const spent = workOf(evidence);
  const prices = new Map<string, number>();
  const priceOnce = (job: Job): number => {
    const key = `${job.purpose} ${job.solver === "corners" ? job.allowance : job.width}`;
    if (!prices.has(key)) prices.set(key, priceOf(axis, evidence, job));
    return Number(prices.get(key));
  };
  const priced = proposals
    .map((own) => {
      const price = own.jobs.reduce((sum, job) => sum + priceOnce(job), 0);
      return { ...own, price, turn: (own.spent + (own.rounds ?? 1) * price) / own.worth };
    })
    .sort((a, b) => a.turn - b.turn);
  const chosen: typeof priced = [];
  let total = spent;
  for (const own of priced) {
    if (own.turn > Math.min(budget, TOGETHER * (chosen[0]?.turn ?? Infinity)) || total + own.price > budget) continue;
    chosen.push(own);
    total += own.price;
  }
  if (chosen.length === 0) {
    const needs = priced.map(({ turn, price, aim, worth }) => ({ budget: Math.max(turn, spent + price), aim, worth }));
    // What is worth little is seldom what a user would spend more on.
    return { beyond: needs.sort((a, b) => a.budget / a.worth - b.budget / b.worth).at(0) };
  }
  const jobs: Job[] = [];
  for (const job of chosen.flatMap((own) => own.jobs)) jobs.push(...undone(jobs, [job]));
  // Each question that can still be afforded is taken to use up its share.
  const ahead = priced.reduce(
    (sum, { turn, worth, spent: had }) => sum + (turn > budget ? 0 : worth * budget - had),
    0,
  );
  const left = Math.max(total, Math.min(budget, spent + ahead)) - spent;
  return { round: { jobs, aim: chosen[0].aim, shares: jobs.map((job) => priceOnce(job) / left) } };
}
