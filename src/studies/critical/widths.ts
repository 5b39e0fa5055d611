// Which widths suit a model: those that hold its particles, fit its ordered phase, and can be afforded.

import { Exhausted } from "../../common/budget.js";
import type { Signal } from "../../common/clock.js";
import { InputError } from "../../common/errors.js";
import { range } from "../../common/range.js";
import { factorValues, type Model, reachOf } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import { type StateSpace, stateSpaceOf } from "../../strip/strip.js";
import { transducerOf } from "../../tensor/build.js";

export interface Size {
  states: number;
  /** States times the arcs of a column, which a product and its planning both go by. */
  work: number;
}

export interface SizedStrip extends Size {
  width: number;
}

const WIDEST = 36;
/** A strip of up to this size costs little. */
export const PROBE: Size = { states: 3000, work: 2e5 };
/** Without widths, multiples of the period are taken up to the usual size, and up to the largest if a bar needs that. */
const DEFAULT_STATES = { usual: 100_000, largest: 3_000_000 };
const WIDEST_DEFAULT = 32;

interface StripChoice {
  /** Only its multiples are taken. */
  step?: number;
  /** On a narrower strip than the default, a particle would meet itself. */
  narrowest?: number;
  /** So many are taken whatever they cost. */
  fewest?: number;
  /** A further limit. */
  isTooDear?: (rows: StateSpace) => boolean;
  signal?: Signal | undefined;
}

/** Widths that are a period apart, from the narrowest that holds a particle. They are its multiples, unless they are to end at `widest`. */
export function widthsFitting(
  period: number,
  narrowest: number,
  widest: number = WIDEST - (WIDEST % period),
): number[] {
  return range(narrowest, widest).filter((width) => (widest - width) % period === 0);
}

/** Those within the bound, by rising width. */
export function stripsWithin(
  model: Model,
  parameters: Parameters,
  bound: Size,
  { step = 1, narrowest = Math.max(3, reachOf(model)), fewest = 1, isTooDear, signal }: StripChoice = {},
): SizedStrip[] {
  const transducer = transducerOf(model, factorValues(model, parameters), signal);
  const strips: SizedStrip[] = [];
  let complaint = new InputError(`the particles of ${model.name} are wider than any strip`);
  for (const width of widthsFitting(step, narrowest)) {
    try {
      const rows = stateSpaceOf(model, transducer, width, { signal });
      const states = rows.language.count;
      const work = (states * rows.layers.flat().length) / width;
      if (strips.length >= fewest && (states > bound.states || work > bound.work || isTooDear?.(rows))) break;
      strips.push({ width, states, work });
      // The next would be too large, and counting its states may take long.
      if (strips.length >= fewest && work * states ** (step / width) > 2 * bound.work) break;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      complaint = error;
      // A packed lattice may have no configuration at some widths.
      if (error instanceof Exhausted) break;
    }
  }
  if (strips.length === 0) throw complaint;
  return strips;
}

/**
 * For a search that is given none: at least `fewest`, if that can be afforded. Where the order fits every width, even ones
 * reach further for their cost.
 */
export function usualWidths(
  model: Model,
  parameters: Parameters,
  period: number,
  fewest: number,
  signal?: Signal,
): number[] {
  const within = (states: number, step: number, narrowest: number): number[] => {
    try {
      return stripsWithin(model, parameters, { states, work: Infinity }, { step, narrowest, fewest: 0, signal })
        .map(({ width }) => width)
        .filter((width) => width <= WIDEST_DEFAULT);
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  };
  const series = (first: number, step: number): number[] => [
    first,
    first + step,
    ...within(DEFAULT_STATES.usual, step, first + 2 * step),
  ];
  const sparse = period > 2 ? series(period, period) : series(4, 2);
  if (sparse.length >= fewest) return sparse;
  const narrowest = Math.max(3, reachOf(model));
  const widths = period === 1 && within(DEFAULT_STATES.usual, 1, narrowest).length ? series(narrowest, 1) : sparse;
  const step = widths[1] - widths[0];
  const lacking = Math.max(0, fewest - widths.length);
  const more = lacking ? within(DEFAULT_STATES.largest, step, widths[widths.length - 1] + step).slice(0, lacking) : [];
  if (more.length === lacking) return [...widths, ...more];
  const first = widths[0] - step;
  const mayStartSooner = first >= Math.max(2, reachOf(model)) && within(DEFAULT_STATES.usual, step, first)[0] === first;
  return mayStartSooner && more.length === lacking - 1 ? [first, ...widths, ...more] : widths;
}
