// The strips of a point: narrow ones to hold a result against, and wide ones to extrapolate where corners fail.

import { freeEnergyLimit, geometricLimit } from "../../bulk/strip-limit.js";
import { Exhausted } from "../../common/budget.js";
import { OutOfTime } from "../../common/clock.js";
import { ConvergenceError, InputError, orFailure } from "../../common/errors.js";
import type { Engine } from "../../engine/engine.js";
import { factorValues, type Model, reachOf } from "../../model/model.js";
import type { ModelPoint, Parameters } from "../../model/parameters.js";
import type { Estimate, Term } from "../../scaling/extrapolate.js";
import type { ModelSpectrumPoint } from "../../solve/answers.js";
import { type BulkPoint, entropyEstimate, shareEstimate } from "./point.js";

const WIDEST = 40;
/** Of a strip's φ, relative to its size or to 1, and of its averages. */
const NOISE = { freeEnergy: 3e-15, averages: 1e-9 };

type Solved = ModelPoint & { freeEnergy: number; states: number; products: number };

/** Solves wider and wider strips, while `isWanted` says so of the next one's expected states. Some widths have no answer. */
export async function widening<Answer extends Solved>(
  engine: Engine<ModelPoint, Answer>,
  parameters: Parameters,
  isWanted: (states: number, solved: readonly Answer[], secondsPerState: number) => boolean,
): Promise<{ solved: Answer[]; isCutShort: boolean }> {
  const solved: Answer[] = [];
  try {
    for await (const answer of widerStrips(engine, parameters, (states, pace) => isWanted(states, solved, pace)))
      solved.push(answer);
    return { solved, isCutShort: false };
  } catch (error) {
    if (error instanceof OutOfTime) return { solved, isCutShort: true };
    throw error;
  }
}

async function* widerStrips<Answer extends Solved>(
  engine: Engine<ModelPoint, Answer>,
  parameters: Parameters,
  isWanted: (states: number, secondsPerState: number) => boolean,
): AsyncGenerator<Answer> {
  let last: Answer | undefined;
  for (let [width, secondsPerState] = [2, 0]; width <= WIDEST; width++) {
    if (last && !isWanted(last.states ** (width / last.width), secondsPerState)) break;
    await engine.checkpoint();
    const began = performance.now();
    try {
      if (engine.capacity.obstacle(engine.question.job({ width, parameters }))) break;
    } catch (error) {
      if (error instanceof Exhausted) break;
      // Packed models have no configuration at some widths.
      if (error instanceof InputError) continue;
      throw error;
    }
    const answer = await orFailure(engine.solve({ width, parameters }));
    if (answer instanceof ConvergenceError) {
      // One that fails has cost its time, and counts toward the limit on states.
      if (last && width > 2 * last.width + 2) break;
      continue;
    }
    last = answer;
    secondsPerState = (performance.now() - began) / 1000 / (answer.states + 1000);
    yield answer;
  }
}

export function freeEnergies(solved: readonly Solved[]): Term[] {
  return solved.map(({ width, freeEnergy }) => ({
    x: width,
    y: freeEnergy,
    noise: NOISE.freeEnergy * Math.max(1, Math.abs(freeEnergy)),
  }));
}

/** A strip mixes the pure phases, so it cannot tell how two kinds that a symmetry exchanges share their sites. */
export function stripOccupancy(
  model: Model,
  parameters: Parameters,
  limitOf: (kind: string) => Estimate | undefined,
): BulkPoint["occupancy"] {
  const groups = model.equivalences(factorValues(model, parameters)).sites;
  const shares = model.kinds.map((name, kind) => {
    const isExchanged = groups.some(
      (group) => group.some(([own]) => own === kind) && group.some(([own]) => own !== kind),
    );
    const share = isExchanged ? undefined : limitOf(name);
    return [name, share ? shareEstimate(share.value, share.error ?? Infinity) : null];
  });
  return Object.fromEntries(shares);
}

/** Nothing unless φ has a limit. */
export function stripPoint(
  model: Model,
  parameters: Parameters,
  all: readonly ModelSpectrumPoint[],
): BulkPoint | undefined {
  // Strips too narrow for a particle to lie across them agree with each other, and not with the endless lattice.
  const reach = reachOf(model);
  const solved = all.filter(({ width }) => width > reach);
  const limit = freeEnergyLimit(freeEnergies(solved));
  if (!limit || solved[solved.length - 1].width < 3 * reach) return undefined;
  const freeEnergy = { value: limit.value, error: limit.error };
  const fitting = solved.filter(({ width }) => width % limit.period === 0).slice(-4);
  const limitOf = (of: (point: ModelSpectrumPoint) => number | null | undefined): Estimate | undefined => {
    const terms = fitting.map((point) => ({ x: point.width, y: of(point) ?? NaN, noise: NOISE.averages }));
    return terms.some(({ y }) => Number.isNaN(y)) ? undefined : geometricLimit(terms);
  };
  const occupancy = stripOccupancy(model, parameters, (name) => limitOf((point) => point.occupancy[name]));
  const meanLog = limitOf((point) => (typeof point.entropy === "number" ? -point.freeEnergy - point.entropy : null));
  return {
    ...{ parameters, freeEnergy, occupancy, entropy: entropyEstimate(freeEnergy, meanLog) },
    ...{
      orderParameter: null,
      cell: null,
      correlationLength: null,
      method: "strips",
      reach: solved[solved.length - 1].width,
    },
  };
}
