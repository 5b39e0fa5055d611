// The share of the sites that each kind covers, and the mean logarithm of the weights.

import { ConvergenceError } from "../common/errors.js";
import { coverage } from "../model/rules.js";
import { Expectation, type Rate } from "./expectation.js";
import type { Solved } from "./model-levels.js";
import type { SolveContext } from "./subspace.js";
import { PROMISED } from "./tolerances.js";

export interface Averages {
  /** For each kind. */
  shares: number[] | undefined;
  /** Of the weights, per site. */
  meanLog: number | undefined;
}

/**
 * Per problem. `groups` are the kinds that occur, in groups of equal occupancy, and `logs` those of the model's factors. Where
 * phases coexist, or the eigenvector is not resolved, there is nothing.
 */
export async function averages(
  context: SolveContext,
  solved: Solved,
  groups: readonly number[][][],
  logs: readonly Float64Array[],
): Promise<Averages[]> {
  const { model, width } = solved.strip;
  const { moves } = model.rules;
  const sites = width * model.geometry.sites.length;
  const isWeighted = logs.map((own) => own.some((log) => log !== 0 && log > -Infinity));
  const expectation = new Expectation(context, solved, (problem) => groups[problem].length > 1 || isWeighted[problem]);

  const ofGroups: number[][] = [];
  for (let group = 0; group < Math.max(...groups.map(({ length }) => length)); group++) {
    const rates = groups.map((own): Rate | undefined =>
      group < own.length && own.length > 1 ? ({ move }) => coverage(moves[move], own[group]) : undefined,
    );
    ofGroups.push(await expectation.means(rates, sites));
  }
  const meanLogs = await expectation.means(
    logs.map((own, problem): Rate | undefined =>
      isWeighted[problem] ? ({ factors }) => factors.reduce((sum, i) => sum + own[i], 0) : undefined,
    ),
    sites,
    logs.map((own) => Math.max(1, ...own.filter(Number.isFinite).map(Math.abs))),
  );

  return solved.spectra.map((spectrum, problem): Averages => {
    if (!spectrum) return { shares: undefined, meanLog: undefined };
    const meanLog = isWeighted[problem] ? meanLogs[problem] : 0;
    const shares = model.kinds.map(() => 0);
    for (const [group, kinds] of groups[problem].entries()) {
      const share = groups[problem].length > 1 ? ofGroups[group][problem] : 1;
      for (const kind of kinds) shares[kind] = Math.min(1, Math.max(0, share)) / kinds.length;
    }
    const total = shares.reduce((sum, share) => sum + share);
    if (Math.abs(total - 1) > PROMISED.occupancy)
      context.statuses[problem].failure = new ConvergenceError(`the occupancies sum to ${total}`);
    return {
      shares: Number.isNaN(total) ? undefined : shares.map((share) => share / total),
      meanLog: Number.isNaN(meanLog) ? undefined : meanLog,
    };
  });
}
