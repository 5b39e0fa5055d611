// Exact equilibrium configurations of the infinite strip.
//
// With v the leading eigenvector of M S, the rings form a Markov chain: from s the sites make t with probability
// M(s, t) v(S t) / (λ1 v(s)), and the next row sees S t. Its stationary law is v(s) v(S s), so nothing needs to equilibrate.

import type { Vector } from "../../eigen/space.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import { checkInteger, type EngineOptions, LIMITS } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { InputError } from "../../errors.js";
import type { SolveContext } from "../../solve/subspace.js";
import { type ChanceOptions, checkChance, pick, uniform } from "../../studies/chance.js";
import { checkPoint, gridPoints } from "../points.js";
import { forEachSuccessor, listStates, stateIndex, turnRing } from "../rings.js";
import { RodQuestion } from "../solve/question.js";
import type { SpectrumPoint } from "../solve/result.js";
import { type Rod, traceRods } from "../trace.js";
import { type Point, scaledWeights } from "../weights.js";
import type { RodEngine } from "./engine.js";

export interface SampleOptions extends Omit<EngineOptions, "store">, ChanceOptions {
  width: number;
  r?: number | undefined;
  zi?: number | undefined;
  ze?: number | undefined;
}

export interface Sample {
  point: SpectrumPoint;
  rows: number;
  seed: number;
  rods: Rod[];
}

/** Each row weighs every ring that can follow it, and there may be as many as there are states. */
const WIDEST_SAMPLED = 14;

class SampleQuestion extends RodQuestion {
  /** v(S t) for the states t with top bit 0. */
  amplitudes: Float64Array = new Float64Array();

  protected override async inspect({ space }: SolveContext, vector: Vector): Promise<void> {
    space.precise.put(vector, 0);
    this.amplitudes = await space.unfold(await space.read(0));
  }
}

function mirrorRing(ring: number, width: number): number {
  let image = 0;
  for (let bit = 0; bit < 2 * width; bit++) image = (image << 1) | ((ring >>> bit) & 1);
  return image;
}

async function drawRings(
  engine: RodEngine,
  point: Point,
  amplitudes: Float64Array,
  rows: number,
  seed: number,
): Promise<[number, number][]> {
  const { width } = point;
  const weights = scaledWeights(point);
  const states = listStates(width);
  // The mirror gives the states with top bit 1.
  const ahead = Float64Array.from(states, (ring, i) =>
    Math.abs(amplitudes[i] ?? amplitudes[stateIndex(states, mirrorRing(ring, width))]),
  );
  const totals = new Float64Array(states.length);
  const choices = new Uint32Array(states.length);

  for (const [i, ring] of states.entries()) {
    totals[i] = (i ? totals[i - 1] : 0) + ahead[i] * ahead[stateIndex(states, turnRing(ring, width))];
  }
  let ring = states[pick(totals, states.length, uniform(seed, 0))];
  const drawn: [number, number][] = [];
  for (let row = 1; row <= rows; row++) {
    let count = 0;
    let total = 0;
    forEachSuccessor(width, weights, ring, (next, weight) => {
      total += weight * ahead[stateIndex(states, next)];
      totals[count] = total;
      choices[count++] = next;
    });
    const outgoing = choices[pick(totals, count, uniform(seed, row))];
    drawn.push([ring, outgoing]);
    ring = turnRing(outgoing, width);
    engine.options.onProgress?.({ label: "sampling rows", fraction: row / rows });
    await engine.checkpoint();
  }
  return drawn;
}

export async function sample(platform: Platform, options: SampleOptions): Promise<Sample & Stamp> {
  const { rows, seed } = checkChance(options);
  const [point, ...others] = gridPoints(options);
  if (others.length) throw new InputError("a sample takes one width and one value of each activity");
  checkPoint(point);
  checkInteger("a sample's width", point.width, LIMITS.narrowest, WIDEST_SAMPLED);
  if (scaledWeights(point).ze === 0)
    throw new InputError("without endpoints there is no single equilibrium to sample: r or ze must be above 0");
  const question = new SampleQuestion(options);
  // A store keeps no eigenvectors, so it cannot serve here.
  return Engine.use(platform, { ...options, store: undefined }, question, [point], async (engine) => {
    const solved = await engine.solve(point);
    const rings = await drawRings(engine, point, question.amplitudes, rows, seed);
    return { point: solved, rows, seed, rods: traceRods(point.width, rings) };
  });
}
