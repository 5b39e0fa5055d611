// A scan along any path: which strips it solves, and the intervals that hold its transitions.

import { ConvergenceError, InputError } from "../../common/errors.js";
import type { Engine } from "../../engine/engine.js";
import { checkPointCount } from "../../engine/options.js";
import { signChanges } from "../../scaling/root.js";
import type { Counted, Located, Question } from "../../solve/question.js";
import { solveEach } from "../points.js";
import type { Gap, Path, WidthPair } from "./path.js";
import { type Column, type Phase, Scanner } from "./scanner.js";
import { MARGIN, TREND_WIDTHS } from "./trend.js";

/** The two strips that were asked for, at one value. */
export interface Contrast<Answer> {
  value: number;
  gaps: Gap<Answer>[];
  /** The wider strip's dimension less the narrower one's, unless a level is unresolved. */
  difference: number | null;
  error: number | null;
  phase: Phase;
}

export interface Scanned<Sample> {
  samples: Sample[];
  /** Each holds a transition into or out of the ordered phase. Its ends are the nearest samples that are resolved. */
  transitions: { from: number; to: number }[];
  warnings: string[];
}

export interface ScanPlan<Answer extends Counted> {
  path: Path<Answer>;
  /** In rising order. */
  values: number[];
  asked: WidthPair;
  /** Evenly spaced widths that include those two. */
  series: number[];
  /** All that the values need. */
  points: Located[];
}

/** Wider strips than those asked for stand in for missing narrower ones, while they have no more states than this. */
const SPARE_STATES = 20_000;
const SIGNS: Record<Phase, number> = { disordered: 1, ordered: -1, unresolved: 0 };

function seriesOf<Answer extends Counted>(
  question: Question<Located, Answer>,
  path: Path<Answer>,
  [narrow, wide]: WidthPair,
  value: number,
): number[] {
  const statesAt = (width: number): number => {
    try {
      return question.job(path.point(width, value)).strip.states;
    } catch (error) {
      // A packed lattice has no configuration at some widths, and a width may lack the momentum that is asked for.
      if (error instanceof InputError) return NaN;
      throw error;
    }
  };
  const step = wide - narrow;
  const series = [narrow, wide];
  while (series.length <= TREND_WIDTHS && series[0] - step >= path.narrowest && statesAt(series[0] - step))
    series.unshift(series[0] - step);
  for (let last = wide; series.length <= TREND_WIDTHS; last += step) {
    if (!(statesAt(last) ** (1 + step / last) <= SPARE_STATES && statesAt(last + step))) break;
    series.push(last + step);
  }
  return series;
}

export function planScan<Answer extends Counted>(
  question: Question<Located, Answer>,
  path: Path<Answer>,
  widths: readonly number[],
  given: readonly number[],
): ScanPlan<Answer> {
  if (widths.length > 2) throw new InputError(`a scan compares two widths, not ${widths.length}`);
  checkPointCount(2 * given.length);
  const values = given.toSorted((a, b) => a - b);
  const asked: WidthPair = [widths[0], widths[1]];
  const series = seriesOf(question, path, asked, values[values.length >> 1]);
  const points = values.flatMap((value) => series.map((width) => path.point(width, value)));
  return { path, values, asked, series, points };
}

/** `describe` makes a sample of each value. It may leave one unresolved that is not, and the intervals then go by that. */
export async function scanPath<Answer extends Counted, Sample extends { value: number; phase: string }>(
  engine: Engine<Located, Answer>,
  { path, values, asked, series, points }: ScanPlan<Answer>,
  describe: (contrast: Contrast<Answer>) => Sample,
): Promise<Scanned<Sample>> {
  const outcomes = await solveEach(engine, points);
  const columns = values.map((value, i): Column<Answer> => {
    const answers = new Map<number, Answer>();
    for (const [k, width] of series.entries()) {
      const outcome = outcomes[i * series.length + k];
      if (!(outcome instanceof ConvergenceError)) answers.set(width, outcome);
      else if (asked.includes(width)) throw outcome;
    }
    return { value, x: path.xOf(value), answers };
  });
  const phases = await new Scanner(engine, path, series).phases(columns);
  const samples = columns.map(({ value, answers }, i) => {
    const gaps = asked.map((width) => path.gapOf(answers.get(width) as Answer));
    const [narrow, wide] = gaps;
    const isKnown = gaps.every(({ state }) => state !== "unresolved");
    const difference = isKnown ? wide.dimension - narrow.dimension : null;
    const error = isKnown ? wide.error + narrow.error : null;
    // Deep in an order both gaps are lost in rounding, and nothing is left to compare.
    const isLevel = isKnown && Math.abs(Number(difference)) <= MARGIN * Number(error);
    return describe({ value, gaps, difference, error, phase: isLevel ? "unresolved" : phases[i] });
  });
  const signOf = (i: number): number => (samples[i].phase === "unresolved" ? 0 : SIGNS[phases[i]]);
  const transitions = signChanges([...values.keys()], signOf).map(([from, to]) => ({
    from: values[from],
    to: values[to],
  }));
  const warnings =
    series.length < TREND_WIDTHS
      ? [
          `only widths ${series.join(", ")} are evenly spaced with these, so more samples are unresolved than on ${TREND_WIDTHS}`,
        ]
      : [];
  return { samples, transitions, warnings };
}
