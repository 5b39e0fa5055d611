// Which widths suit a model: those that hold its particles, fit its ordered phase, and that a browser solves soon.

import type { Platform } from "../../engine/platform.js";
import { ComputationError, InputError } from "../../errors.js";
import { loadModel } from "../../model/load.js";
import type { Model } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import { cellsOf } from "../../model/tiles.js";
import { SpectrumQuestion } from "../../solve/answers.js";
import { Exhausted } from "../../strip/budget.js";
import { openFillings } from "../../strip/paths.js";
import { levels } from "../../studies/spectrum.js";
import type { Asked } from "../subject.js";
import { mainParameter, scaleOf } from "./scale.js";

export interface Survey {
  /** The ordered phase repeats after so many columns. */
  period: number;
  /** Multiples of the period, rising. There is at least one. */
  strips: { width: number; states: number; fillings: number }[];
}

const WIDEST = 24;
const MOST_STATES = 200_000;
/** The period is read off strips of up to this size. */
const PROBE = { width: 11, states: 3000 };
/** By how much −φ must stand out. */
const CONTRAST = 0.004;

/** On a narrower strip a particle would meet itself. */
function narrowest({ file }: Model): number {
  const spans = (file.particles ?? [])
    .map((particle) => cellsOf(particle))
    .flatMap((cells) =>
      [0, 1].map(
        (axis) => 1 + Math.max(...cells.map((cell) => cell[axis])) - Math.min(...cells.map((cell) => cell[axis])),
      ),
    );
  const reaches = (file.pairs ?? []).flatMap(({ offsets }) => 1 + Math.max(...offsets.flat().map(Math.abs)));
  return Math.max(3, ...spans, ...reaches, ...(file.rods ?? []).map(({ thickness = 1 }) => thickness));
}

function affordable(model: Model, parameters: Parameters): Survey["strips"] {
  const question = new SpectrumQuestion(model, {});
  const strips: Survey["strips"] = [];
  let complaint: InputError | undefined;
  for (let width = narrowest(model); width <= WIDEST; width++) {
    try {
      const rows = question.rows({ width, parameters });
      const states = rows.language.count;
      if (states > MOST_STATES) throw new Exhausted(`it has ${states.toLocaleString("en")} states at width ${width}`);
      strips.push({ width, states, fillings: openFillings(rows) });
      // The next would be too large, and counting its states may take long.
      if (states ** (1 + 1 / width) > 2 * MOST_STATES) break;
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

/** At either end of the main parameter's range, widths that fit an ordered phase have a lower free energy than their neighbours. */
async function periodOf(
  platform: Platform,
  model: Model,
  parameters: Parameters,
  strips: Survey["strips"],
): Promise<number> {
  const name = mainParameter(model);
  const widths = strips
    .filter(({ width, states }) => width <= PROBE.width && states <= PROBE.states)
    .map(({ width }) => width);
  const ends = name ? [scaleOf(model, name)].flatMap(({ low, high }) => [{ [name]: low }, { [name]: high }]) : [{}];
  const scores = [0, 0, 0, 0, 0, 0];
  for (const end of widths.length > 2 ? ends : []) {
    const options = {
      model: model.file,
      set: { ...parameters, ...end },
      momentum: 0,
      count: 1,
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

let last: { key: string; survey: Survey } | undefined;

/** Only the parameters that are 0 count, so the widths stay as they are while a slider moves. */
export async function survey(platform: Platform, asked: Asked): Promise<Survey> {
  const zeros = Object.fromEntries(Object.entries(asked.set).filter(([, value]) => value === 0));
  const key = JSON.stringify([asked.model, zeros]);
  if (last?.key === key) return last.survey;
  const model = loadModel(asked.model);
  const all = affordable(model, asked.set);
  const found = await periodOf(platform, model, zeros, all);
  const period = all.some(({ width }) => width % found === 0) ? found : 1;
  last = { key, survey: { period, strips: all.filter(({ width }) => width % period === 0) } };
  return last.survey;
}

/** Those within these bounds, and the narrowest in any case. */
export function widthsUpTo({ strips }: Survey, states: number, fillings: number = Infinity): number[] {
  return strips
    .filter((strip, i) => i === 0 || (strip.states <= states && strip.fillings <= fillings))
    .map(({ width }) => width);
}
