// The counted work of a strip, in the units of the corners: about one multiplication and addition.

import type { Strip } from "../backends/operator.js";
import { roughMultiplyAdds } from "../strip/cost.js";

/** A product for each state, for each multiply-add and in any case; and planning for each byte of the plan. */
const COST = { state: 200, multiplyAdd: 18, product: 1e6, planning: 1500 };
/** The products of a strip that nothing is known of. */
const USUAL_PRODUCTS = 100;

/** For a strip whose plan is not known. */
function workOfProduct(states: number): number {
  return 2 * COST.state * states + COST.product;
}

export function workOfSolve(strip: Strip, products: number): number {
  const multiplyAdds = strip.kernel === "plan" ? roughMultiplyAdds(strip) : 0;
  return products * (COST.state * strip.states + COST.multiplyAdd * multiplyAdds + COST.product);
}

export function workOfPlan(strip: Strip): number {
  return strip.kernel === "plan" ? COST.planning * strip.planBytes : 0;
}

interface Sized {
  width: number;
  states: number;
}

/** What a strip is likely to take, by those of the nearest width that have been solved, or else that have been sized. */
export function priceOfStrip(
  width: number,
  solved: readonly (Sized & { work: number })[],
  sized: readonly Sized[],
): number {
  const known = solved.length
    ? solved
    : sized.map((own) => ({ ...own, work: USUAL_PRODUCTS * workOfProduct(own.states) }));
  const distance = Math.min(...known.map((own) => Math.abs(own.width - width)));
  const nearest = known.findLast((own) => Math.abs(own.width - width) === distance);
  if (!nearest) return Infinity;
  const alike = known.filter((own) => own.width === nearest.width);
  const work = alike.reduce((sum, own) => sum + own.work / alike.length, 0);
  return (work * workOfProduct(nearest.states ** (width / nearest.width))) / workOfProduct(nearest.states);
}
