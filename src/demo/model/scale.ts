// The range of a parameter that is worth showing: where no weight is a thousand times larger or smaller than at the defaults.

import { InputError } from "../../common/errors.js";
import { factorValues, type Model } from "../../model/model.js";

export interface Scale {
  low: number;
  high: number;
  log: boolean;
}

const SPAN = 1001;
const STEPS = 60;

export function scaleOf(model: Model, name: string): Scale {
  const middle = model.defaults[name];
  const log = middle > 0;
  const valueAt = (step: number): number =>
    log ? middle * 10 ** (step / 20) : middle + (step * Math.max(1, -middle)) / 10;
  const weights = (step: number): Float64Array | undefined => {
    try {
      return factorValues(model, { ...model.defaults, [name]: valueAt(step) });
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };
  const usual = weights(0);
  const isNear = (step: number): boolean =>
    weights(step)?.every((weight, i) => !usual?.[i] || Math.max(weight / usual[i], usual[i] / weight) <= SPAN) ?? false;
  const reach = [-1, 1].map((sign) => {
    let steps = 0;
    for (let stride = 32; stride >= 1; stride /= 2)
      if (steps + stride <= STEPS && isNear(sign * (steps + stride))) steps += stride;
    return steps;
  });
  // A side on which the weights level off, as exp(K) does toward 0, gets no more room than the other.
  const [down, up] = reach.map((steps, side) => (steps === STEPS && reach[1 - side] > 3 ? reach[1 - side] : steps));
  const [low, high] = [-down, up || Number(!down)].map((step) => Number(valueAt(step).toPrecision(3)));
  return { low, high, log };
}

/** `place` runs from 0 to 1. */
export function valueOn({ low, high, log }: Scale, place: number): number {
  return log ? low * (high / low) ** place : low + place * (high - low);
}

export function placeOn({ low, high, log }: Scale, value: number): number {
  return log ? Math.log(Math.max(low, value) / low) / Math.log(high / low) : (value - low) / (high - low);
}

/** As a command takes it, so that the page solves the very values that its command would. */
export function rangeOf({ low, high, log }: Scale, count: number): string {
  return `${low}..${high}:${count}${log ? ":log" : ""}`;
}
