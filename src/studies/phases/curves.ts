// The curves of a path's figure: X and the averages of two narrow strips that fit its order.

import { leastCommonMultiple } from "../../common/range.js";
import type { Context } from "./context.js";
import { EVERYWHERE, type Proposal, proposal, recordsOf } from "./evidence.js";
import { surveyWidths } from "./findings.js";
import { scanWidth } from "./scan.js";
import type { Transition } from "./transition.js";
import type { PathPhases } from "./verdict.js";

/** Of the budget. */
const WORTH = 0.04;

/** The widest two that cost little, or failing any, the scan's own strip. */
function curveWidths({ axis }: Context, transitions: readonly Transition[]): number[] {
  const period = leastCommonMultiple(transitions.map((own) => own.period));
  const widths = axis.strips
    .map(({ width }) => width)
    .filter((width) => width >= axis.path.narrowest && width % period === 0);
  const narrow = widths.filter((width, i) => i < 2 || width <= (surveyWidths(axis).at(-1) ?? 0) + period - 1);
  return narrow.length ? narrow.slice(-2) : [scanWidth(axis) ?? []].flat();
}

/** The survey's strips serve where they fit. */
export function curveProposals(context: Context, transitions: readonly Transition[]): Proposal[] {
  const { axis, evidence, scan } = context;
  if (scan.proposals.length || (transitions.length === 0 && surveyWidths(axis).length)) return [];
  const widths = curveWidths(context, transitions).filter((width) => !surveyWidths(axis).includes(width));
  const jobs = widths.flatMap((width) => scan.values.map((x) => axis.spectrumJob("curves", x, width)));
  return proposal(evidence, jobs, EVERYWHERE, WORTH, "draw curves on strips that fit the order");
}

export function curvesOf(context: Context, transitions: readonly Transition[]): PathPhases["curves"] {
  const { axis, evidence, scan } = context;
  const widths = curveWidths(context, transitions);
  const all = recordsOf(evidence, "spectrum").filter(({ x }) => scan.values.includes(x));
  const fitting = all.filter(({ scope, width }) => !scope && widths.includes(width));
  const records = fitting.length ? fitting : all.filter(({ purpose }) => purpose === "scan");
  return records
    .sort((a, b) => a.x - b.x || a.width - b.width)
    .flatMap(({ x, width, scope, answer }) => {
      if (!answer) return [];
      const { occupancy, entropy = null } = answer;
      return {
        value: axis.valueAt(x),
        width,
        scalingDimension: scope ? null : answer.scalingDimension,
        occupancy,
        entropy,
      };
    });
}
