// The test that a strip's tables and kernels pass before any solve, at the cost of about six precise products.
//
// A small residual shows that the fast and the precise product agree, but not that they are right. So some amplitudes
// are held against the host's own, which tests the arithmetic. And a · T b = (Tᵀ a) · b is tried with noise for b, which
// fails if any one link or node of the tables is wrong.

import { DeviceError } from "../../common/errors.js";
import { tabulate } from "../../common/range.js";
import type { Recipe } from "../../linalg/space.js";
import { interleave, type Vector } from "../../linalg/space.js";
import { noise } from "../../linalg/start.js";
import { type Action, type Precision, SECTOR_ZERO } from "../operator.js";
import type { Device } from "./device.js";
import type { DeviceOperator, Trial } from "./operator.js";
import { readElements } from "./place.js";
import { GpuSpace } from "./space.js";

const PRECISE = 1e-13;
const FAST = 1e-4;

export function wrongly(what: string): DeviceError {
  return new DeviceError(`the GPU computes wrongly: ${what}`);
}

function expect(what: string, miss: number, allowed: number): void {
  if (!(Math.abs(miss) <= allowed && allowed < Infinity))
    throw wrongly(`${what} is off by ${Math.abs(miss).toExponential(1)}`);
}

/** Each point of a batch has the trial's weights but for a factor, which is 1 for the first. So no point may read another's. */
function load(space: GpuSpace, weights: Float64Array): void {
  space.setWeights(tabulate(space.batch, (point) => weights.map((weight) => weight * (1 + point / 64))));
}

function filled(space: GpuSpace, recipe: Pick<Recipe, "mean" | "amount">): Vector {
  space.fill(0, Array(space.batch).fill({ offset: 0, first: 0, ...recipe }));
  return space.precise.take(0);
}

/** Queues the comparison of a vector with another that is right, at every point. It frees the first. */
async function expectClose(
  space: GpuSpace,
  what: string,
  vector: Vector,
  right: Vector,
  tolerance: number,
  scale: number,
): Promise<void> {
  const { precise, lanes } = space;
  const miss = precise.mix([right, vector], Array(space.batch).fill([1, 1, -1, -1]));
  const squares = precise.dots([
    [miss, miss],
    [right, right],
  ]);
  precise.free([miss, vector]);
  for (const own of await squares)
    for (const lane of lanes) expect(what, Math.sqrt(own[lane]), tolerance * (Math.sqrt(own[2] + own[3]) + scale));
}

/** The product in the slots' arithmetic, against the precise one. */
function examineFast(space: GpuSpace, from: Vector, right: Vector, transposed: boolean, scale: number): Promise<void> {
  space.precise.put(from, 0);
  space.apply(0, 1, transposed);
  return expectClose(
    space,
    `a fast product${transposed ? " with the transpose" : ""}`,
    space.precise.take(1),
    right,
    FAST,
    scale,
  );
}

async function examine(space: GpuSpace, { weights, sector, scale, known }: Trial): Promise<void> {
  const { precise, size, hasPartners } = space;
  load(space, weights);
  space.setSector(sector);
  const amplitude = async (vector: Vector, first: number, lane: number = 0): Promise<number> =>
    (await readElements(space.work, precise.placeOf(vector), { first, length: 1 }))[lane];
  const [a, b] = [filled(space, { mean: [1, 1], amount: 0 }), filled(space, { mean: [0, 0], amount: 1 })];
  const checks = [amplitude(b, size - 1).then((x) => expect("a start vector", x - noise(2 * size - 2), 1e-7))];

  let back: Vector | undefined;
  for (const action of new Set<Action>([
    ...known.map(({ action }) => action),
    hasPartners ? "product" : "transposed",
  ])) {
    if (back) precise.free([back]);
    back = precise.apply(action, a);
    for (const { orbit, lane, value } of known.filter((each) => each.action === action)) {
      checks.push(
        amplitude(back, orbit, lane).then((x) =>
          expect(`an amplitude (${action})`, x - value, PRECISE * Math.abs(value)),
        ),
      );
    }
  }
  if (!hasPartners) checks.push(examineFast(space, a, back as Vector, true, scale));
  const partner = (vector: Vector): Vector => (hasPartners ? precise.apply("partner", vector) : vector);
  const [front, behind, forth] = [partner(a), partner(back as Vector), precise.apply("product", b)];
  const sides = precise.dots([
    [front, forth],
    [behind, b],
    [front, forth, "absolute"],
    [behind, b, "absolute"],
  ]);
  precise.free([behind, back as Vector]);
  checks.push(examineFast(space, b, forth, false, scale));
  const fraction = precise.mix([a, a], [[0.3, 0.3, 0.4, 0.4]]);
  const squares = precise.dots([
    [a, fraction],
    [a, fraction, "squared"],
  ]);
  precise.free([a, b, front, forth, fraction]);
  const { lanes } = space;

  const [[both], [own]] = await Promise.all([sides, squares, ...checks]);
  const elements = size * (sector.joined ? 2 : 1);
  for (const lane of lanes) {
    expect("a sum", own[lane] / elements - 0.7, PRECISE);
    expect("a sum of squares", own[2 + lane] / elements - 0.49, PRECISE);
    expect(
      "a product with its transpose",
      both[lane] - both[2 + lane],
      PRECISE * (both[4 + lane] + both[6 + lane] + both[4] + scale),
    );
  }
}

/** A derivative that must equal the product, and a division that must undo a multiplication. */
async function examineSlope(space: GpuSpace, dual: Float64Array, scale: number): Promise<void> {
  const { precise } = space;
  load(space, dual);
  space.setSector(SECTOR_ZERO);
  const positive = filled(space, { mean: [1, 0], amount: 0 });
  const product = precise.apply("product", positive);
  const square = precise.scaled(product, product, 1);
  const checks = [
    expectClose(space, "a derivative", precise.apply("slope", positive), product, PRECISE, scale),
    expectClose(space, "a quotient", precise.scaled(square, product, -1), product, PRECISE, scale),
  ];
  precise.free([positive, product, square]);
  await Promise.all(checks);
}

/** Two vectors are made orthonormal and then turned in their plane, which must leave them so. */
async function examineBasis(space: GpuSpace): Promise<void> {
  const { precise } = space;
  for (const slot of [0, 1]) {
    space.fill(slot, Array(space.batch).fill({ mean: [1, 1], amount: 4 * slot, offset: 0, first: 0 }));
    space.orthonormalise(slot);
  }
  const turn = [
    [0.6, 0.8],
    [-0.8, 0.6],
  ];
  space.combine(0, 2, 2, [interleave([turn], 2, 2)]);
  const [a, b] = [precise.take(0), precise.take(1)];
  const [dots] = await precise.dots([
    [a, a],
    [b, b],
    [a, b],
  ]);
  for (const [i, value] of [1, 1, 0].entries())
    for (const lane of space.lanes) expect("an orthonormal basis", dots[2 * i + lane] - value, FAST);
}

/** Powers of two on either side of the product must change its amplitudes by just those. */
async function examineScaling(space: GpuSpace): Promise<void> {
  const after = Float64Array.from({ length: space.size }, (_, orbit) => 2 ** (orbit % 5));
  space.fill(0, [{ mean: [1, 1], amount: 1, offset: 0, first: 0 }]);
  space.apply(0, 1);
  const plain = space.read(1);
  space.setScaling({ before: after.map(() => 0.5), after });
  space.apply(0, 1);
  const [expected, scaled] = await Promise.all([plain, space.read(1)]);
  if (!scaled.every((x, i) => x === 0.5 * after[i >> 1] * expected[i])) throw wrongly("a scaled product is off");
}

/** Tests the kernels that a solve uses in this precision, and with such a batch. */
export async function guard(
  device: Device,
  operator: DeviceOperator,
  precision: Precision,
  batch: number,
): Promise<void> {
  const trials = operator.trials();
  const space = new GpuSpace(device, operator, { batch, slots: 2, vectors: 5, precision });
  try {
    // Each queues all its work before it waits, so they share one readback.
    await Promise.all([
      ...trials.map((trial) => examine(space, trial)),
      ...trials.map(({ dual, scale }) => dual && examineSlope(space, dual, scale)),
      space.size > 1 && examineBasis(space),
      precision === "f64" && batch === 1 && !space.hasPartners && examineScaling(space),
    ]);
  } finally {
    space.dispose();
  }
}
