// The paper's Table I, and the matrix itself in Matrix Market form.

import { checkInteger, LIMITS } from "../../engine/options.js";
import { genericWeights, nonzeroCount, stateCount } from "../../strip/rods/counting.js";
import { DEVICE_WIDEST } from "../../strip/rods/strip.js";
import { widthsOf } from "../../studies/inquiry.js";
import type { MatrixSetting } from "../../studies/options/matrix.js";
import {
  beyondRange,
  checkExportable,
  isNormal,
  type Matrices,
  type Sparsity,
  sparsity,
  stateLine,
} from "../../studies/sparsity.js";
import { checkPoint, givesActivities, gridPoints } from "../points.js";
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

function* marketText(point: Point, entries: number): Generator<string> {
  const { width } = point;
  const weights = siteWeights(point);
  const states = listStates(width);
  yield "%%MatrixMarket matrix coordinate real general\n";
  yield `% Transfer matrix of polydisperse rods, ${describePoint(point)}. Entry (i, j) leads from state j to state i.\n`;
  yield `% States are the rings of ${2 * width} bits with no two neighbouring 1s, in rising order. Each site of the next row has two, one for each direction, and a 1 where a rod comes in.\n`;
  for (const [state, ring] of states.entries()) yield stateLine(state, [...ring.toString(2).padStart(2 * width, "0")]);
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
  const { nonzeros } = matrixSize(point.width, point);
  checkExportable(nonzeros, " (width 12 at full packing, otherwise 10)");
  // An entry is a product of L site weights, so the entries need a look only if the L-th power of one is out of range.
  const weights = Object.values(siteWeights(point)).filter((weight) => weight > 0);
  if (!weights.every((weight) => isNormal(weight ** point.width))) {
    let entries = 0;
    for (const ring of listStates(point.width))
      forEachSuccessor(point.width, siteWeights(point), ring, (_, weight) => {
        entries += Number(isNormal(weight));
      });
    if (entries < nonzeros) throw beyondRange(describePoint(point));
  }
  return marketText(point, nonzeros);
}

export function rodMatrices(options: MatrixSetting): Matrices {
  const { fullPacking } = options;
  const [point] = givesActivities(options) ? gridPoints(options) : [];
  if (point) checkPoint(point);
  return {
    sizes: widthsOf(options).map((width) => matrixSize(width, point ?? fullPacking)),
    market: () => matrixMarket(gridPoints(options)[0]),
  };
}
