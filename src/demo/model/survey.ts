// Which widths suit a model: those that hold its particles, fit its ordered phase, and that a browser solves soon.

import { Exhausted } from "../../common/budget.js";
import { ComputationError, InputError } from "../../common/errors.js";
import type { Platform } from "../../engine/platform.js";
import { loadModel } from "../../model/load.js";
import { type Model, reachOf } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import { SpectrumQuestion } from "../../solve/answers.js";
import { openFillings } from "../../strip/paths.js";
import type { PlannedStrip } from "../../strip/strip.js";
import { levels } from "../../studies/spectrum.js";
import type { Asked } from "../subject.js";
import { mainParameter, scaleOf } from "./scale.js";

export interface Cost {
  states: number;
  /** States times the arcs of a column, which a product and its planning both go by. */
  work: number;
  /** A sample weighs every way to fill each of its rows. */
  fillings: number;
}

type Plans = Map<string, PlannedStrip>;
type Strip = Cost & { width: number };

export interface Survey {
  /** The ordered phase repeats after so many columns. */
  period: number;
  /** Multiples of the period, rising. There is at least one. */
  strips: Strip[];
}

const WIDEST = 24;
const MOST_STATES = 200_000;
const MOST_WORK = 3e7;
/** The period is read off strips of up to this size. */
const PROBE = { width: 11, states: 3000, work: 2e5 };
/** By how much −φ must stand out. */
const CONTRAST = 0.004;

/** Those within the bound, and the narrowest in any case. */
function affordable(model: Model, parameters: Parameters, bound: Cost): Strip[] {
  const question = new SpectrumQuestion(model, {});
  const strips: Strip[] = [];
  let complaint: InputError | undefined;
  // On a narrower strip a particle would meet itself.
  for (let width = Math.max(3, reachOf(model)); width <= WIDEST; width++) {
    try {
      const rows = question.stateSpace({ width, parameters });
      const states = rows.language.count;
      const work = (states * rows.layers.flat().length) / width;
      if (states > MOST_STATES || work > MOST_WORK)
        throw new Exhausted(`it has ${states.toLocaleString("en")} states at width ${width}`);
      const fillings = openFillings(rows);
      if (strips.length && (states > bound.states || work > bound.work || fillings > bound.fillings)) break;
      strips.push({ width, states, work, fillings });
      // The next would be too large, and counting its states may take long.
      if (work * states ** (1 / width) > 2 * bound.work) break;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      complaint = error;
      // A packed lattice may have no configuration at some widths.
      if (error instanceof Exhausted) break;
    }
  }
  if (strips.length) return strips;
  throw complaint instanceof Exhausted
    ? new InputError(`this model is too costly for a browser: ${complaint.message}`)
    : complaint;
}

/**
 * At either end of the main parameter's range, widths that fit an ordered phase have a lower free energy than their
 * neighbours.
 */
async function periodOf(
  platform: Platform,
  model: Model,
  parameters: Parameters,
  strips: readonly Strip[],
  plans: Plans,
): Promise<number> {
  const name = mainParameter(model);
  const widths = strips
    .filter(({ width, states, work }) => width <= PROBE.width && states <= PROBE.states && work <= PROBE.work)
    .map(({ width }) => width);
  const ends = name ? [scaleOf(model, name)].flatMap(({ low, high }) => [{ [name]: low }, { [name]: high }]) : [{}];
  const scores = [0, 0, 0, 0, 0, 0];
  for (const end of widths.length > 2 ? ends : []) {
    const options = {
      model: model.file,
      set: { ...parameters, ...end },
      momentum: 0,
      count: 1,
      plans,
      backend: "cpu",
    } as const;
    const points = await Promise.all(
      widths.map(async (width) => {
        const result = await levels(platform, { ...options, width }).catch((error) => {
          if (!(error instanceof InputError || error instanceof ComputationError)) throw error;
        });
        return { width, freeEnergy: result?.points[0].freeEnergy ?? NaN };
      }),
    );
    const dips = points.slice(1, -1).map(({ width, freeEnergy }, i) => ({
      width,
      depth: (points[i].freeEnergy + points[i + 2].freeEnergy) / 2 - freeEnergy,
    }));
    for (let period = 2; period < scores.length; period++) {
      const own = dips.filter(({ width, depth }) => width % period === 0 && !Number.isNaN(depth));
      scores[period] = Math.max(
        scores[period],
        own.reduce((sum, { depth }) => sum + depth / own.length, 0),
      );
    }
  }
  const best = Math.max(...scores);
  return best > CONTRAST ? scores.findIndex((score) => score >= 0.55 * best) : 1;
}

/** What is known of the last model. */
let known = { key: "", plans: new Map<string, PlannedStrip>(), surveys: new Map<Cost, Survey>() };

/** Planning can take longer than solving, so a slider's next position uses the plans of its last. */
export function plansOf({ model, set }: Asked): Plans {
  const key = JSON.stringify([model, Object.values(set).map((value) => value === 0)]);
  if (known.key !== key) known = { key, plans: new Map(), surveys: new Map() };
  return known.plans;
}

/** Only the parameters that are 0 count, so the widths stay as they are while a slider moves. */
export async function survey(platform: Platform, asked: Asked, bound: Cost): Promise<Survey> {
  const plans = plansOf(asked);
  const before = known.surveys.get(bound);
  if (before) return before;
  const model = loadModel(asked.model);
  const strips = affordable(model, asked.set, bound);
  const zeros = Object.fromEntries(Object.entries(asked.set).filter(([, value]) => value === 0));
  const guess = await periodOf(platform, model, zeros, strips, plans);
  // One width alone shows no period.
  const period = strips.filter(({ width }) => width % guess === 0).length > 1 ? guess : 1;
  const found = { period, strips: strips.filter(({ width }) => width % period === 0) };
  known.surveys.set(bound, found);
  return found;
}
