// The paper's Table I, and the matrix itself in Matrix Market form.

import { InputError } from "../../common/errors.js";
import { checkInteger, LIMITS } from "../../engine/options.js";
import { genericWeights, nonzeroCount, stateCount } from "../../strip/rods/counting.js";
import { DEVICE_WIDEST } from "../../strip/rods/strip.js";
import { checkExportable, type Matrices, type Sparsity, sparsity } from "../../studies/sparsity.js";
import { type ActivityGrid, checkPoint, givesActivities, gridPoints } from "../points.js";
import { forEachSuccessor, listStates, stateIndex, turnRing } from "../rings.js";
import { type Activities, describePoint, type Point, siteWeights } from "../weights.js";

export interface MatrixSize extends Sparsity {
  fullPacking: boolean;
}

/** `at` is the activities, or whether the lattice is fully packed at any nonzero ones. */
export function matrixSize(width: number, at: boolean | Activities = false): MatrixSize {
  checkInteger("the width", width, LIMITS.narrowest, DEVICE_WIDEST.factored);
  const weights = typeof at === "boolean" ? genericWeights(at) : siteWeights(at);
  const { width: _, ...counts } = sparsity(width, stateCount(width), Number(nonzeroCount(width, weights)));
  return { width, fullPacking: weights.z0 === 0, ...counts };
}

function* marketText(point: Point): Generator<string> {
  const { width } = point;
  const weights = siteWeights(point);
  const states = listStates(width);
  // A product of small activities can underflow to 0, so the header's count takes a pass of its own.
  let entries = 0;
  for (const ring of states) forEachSuccessor(width, weights, ring, () => entries++);
  yield "%%MatrixMarket matrix coordinate real general\n";
  yield `% Transfer matrix of polydisperse rods, ${describePoint(point)}. Entry (i, j) leads from state j to state i.\n`;
  yield `% States are the rings of ${2 * width} bits with no two neighbouring 1s, in rising order.\n`;
  yield `${states.length} ${states.length} ${entries}\n`;
  for (const [column, ring] of states.entries()) {
    let text = "";
    forEachSuccessor(width, weights, ring, (next, weight) => {
      text += `${stateIndex(states, turnRing(next, width)) + 1} ${column + 1} ${weight}\n`;
    });
    yield text;
  }
}

/** The text of a Matrix Market file, piece by piece. */
export function matrixMarket(point: Point): Iterable<string> {
  checkPoint(point);
  checkExportable(matrixSize(point.width, point).nonzeros, " (width 12 at full packing, otherwise 10)");
  return marketText(point);
}

export interface RodMatrixOptions extends ActivityGrid {
  widths: number[];
  fullPacking?: boolean | undefined;
}

export function rodMatrices(options: RodMatrixOptions): Matrices {
  const { widths, fullPacking, zi, ze } = options;
  if (fullPacking && (zi ?? ze) !== undefined) throw new InputError("full packing takes --r, not --zi or --ze");
  const [point] = givesActivities(options) ? gridPoints(options) : [];
  if (point) checkPoint(point);
  return {
    sizes: widths.map((width) => matrixSize(width, point ?? fullPacking)),
    market: () => matrixMarket(gridPoints(options)[0]),
  };
}
