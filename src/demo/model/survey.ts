// Which widths suit a model: those that hold its particles, fit its ordered phase, and that a browser solves soon.

import { Exhausted } from "../../common/budget.js";
import { InputError } from "../../common/errors.js";
import type { Platform } from "../../engine/platform.js";
import { loadModel } from "../../model/load.js";
import type { Model } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import { mainParameter } from "../../model/sweep.js";
import { openFillings } from "../../strip/paths.js";
import type { PlannedStrip } from "../../strip/strip.js";
import { withGapEngine } from "../../studies/critical/gap-engine.js";
import { periodAmong } from "../../studies/critical/period.js";
import { type Size, type SizedStrip, stripsWithin } from "../../studies/critical/widths.js";
import type { Asked } from "../subject.js";
import { scaleOf } from "./scale.js";

export interface Cost extends Size {
  /** A sample weighs every way to fill each of its rows. */
  fillings: number;
}

type Plans = Map<string, PlannedStrip>;

export interface Survey {
  /** The ordered phase repeats after so many columns. */
  period: number;
  /** Multiples of the period, rising. There is at least one. */
  strips: SizedStrip[];
}

const WIDEST = 24;
const MOST_STATES = 200_000;
const MOST_WORK = 3e7;

/** Those within the bound, and the narrowest in any case. */
function affordable(model: Model, parameters: Parameters, bound: Cost): SizedStrip[] {
  try {
    const strips = stripsWithin(model, parameters, bound, { isTooDear: (rows) => openFillings(rows) > bound.fillings });
    const [{ width, states, work }] = strips;
    if (states > MOST_STATES || work > MOST_WORK)
      throw new Exhausted(`it has ${states.toLocaleString("en")} states at width ${width}`);
    return strips.filter((strip, i) => i === 0 || strip.width <= WIDEST);
  } catch (error) {
    throw error instanceof Exhausted
      ? new InputError(`this model is too costly for a browser: ${error.message}`)
      : error;
  }
}

/** From either end of the main parameter's range. */
async function periodOf(platform: Platform, model: Model, zeros: Parameters, plans: Plans): Promise<number> {
  const name = mainParameter(model);
  const ends = name ? [scaleOf(model, name)].flatMap(({ low, high }) => [{ [name]: low }, { [name]: high }]) : [{}];
  const points = ends.map((end) => ({ ...model.defaults, ...zeros, ...end }));
  const found = await withGapEngine(platform, { backend: "cpu", plans }, model, async (engine) => ({
    period: await periodAmong(engine, model, points).catch((error) => {
      // With these zeros the model may have no weights, or no configuration.
      if (error instanceof InputError) return 1;
      throw error;
    }),
  }));
  return found.period;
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
  const strips = affordable(model, { ...model.defaults, ...asked.set }, bound);
  const zeros = Object.fromEntries(Object.entries(asked.set).filter(([, value]) => value === 0));
  const guess = await periodOf(platform, model, zeros, plans);
  // One width alone shows no period.
  const period = strips.filter(({ width }) => width % guess === 0).length > 1 ? guess : 1;
  const found = { period, strips: strips.filter(({ width }) => width % period === 0) };
  known.surveys.set(bound, found);
  return found;
}
