// The second attempt at a point: in f64, on the balanced matrix, and with room for many close levels.
//
// Most points never need it. Any doubt about a first attempt leads here, and only here is a result with something
// unresolved accepted.

import { ConvergenceError } from "../common/errors.js";
import type { Sector } from "../strip/sector.js";
import { Balancing, type Target } from "./balancing.js";
import type { LevelRequest } from "./choice.js";
import { type Assignment, type Level, leadingLevels, type Spectrum } from "./levels.js";
import { errorOf } from "./quotient.js";
import type { SolveContext } from "./subspace.js";
import { NORMALITY, PROMISED } from "./tolerances.js";

const MOST_ATTEMPTS = 8;
/** So many attempts in a row may fail to halve the doubt. */
const IDLE_ATTEMPTS = 2;

/** Why λ1 cannot be given, if it cannot. */
export function faultOf({ leading }: Spectrum): ConvergenceError | undefined {
  const [residual, error] = [leading.residual / leading.re, errorOf(leading) / leading.re];
  if (!(residual <= PROMISED.level))
    return new ConvergenceError(`an eigenvector did not converge: its residual in f64 is ${residual.toExponential(1)}`);
  if (error <= PROMISED.leading && leading.condition <= NORMALITY.condition) return undefined;
  const cause =
    leading.condition <= NORMALITY.condition
      ? "ill-conditioned levels that were sought with it blur it, so ask for fewer"
      : "it is defective, or nearly so";
  return new ConvergenceError(`λ1 is known only to ${error.toExponential(0)}: ${cause}`);
}

/** The level most in doubt, and by how much relative to λ1. */
interface Doubt {
  size: number;
  sector: Sector;
  target: Target;
}

export function doubtOf({ leading, levels, remainder }: Spectrum, { count }: LevelRequest): Doubt | undefined {
  const isShaky = (level: Level): boolean => level.defective || !(level.condition <= NORMALITY.condition);
  const doubts = [leading, ...levels.slice(0, count)]
    .filter(isShaky)
    .map((level): Doubt => ({ size: errorOf(level) / leading.re, sector: level.sector, target: level }));
  if (remainder?.sector)
    doubts.push({
      size: remainder.bound / leading.re,
      sector: remainder.sector,
      target: { down: remainder.bound / 3 },
    });
  return doubts.sort((a, b) => b.size - a.size).at(0);
}

type Levels = Awaited<ReturnType<typeof leadingLevels>>;

/** For a batch of one, whose weights are in force. The levels are those of the balanced matrix. */
export async function carefulLevels(
  context: SolveContext,
  assignment: Assignment,
): Promise<Levels & { balancing: Balancing }> {
  const { sectors } = assignment;
  const request = { ...assignment.request, simple: false, skipsCopies: false, sharp: true, insists: true };
  const [status] = context.statuses;
  const balancing = await Balancing.of(context, sectors[0]);
  const attempt = async (): Promise<Levels> => {
    status.failure = undefined;
    const found = await leadingLevels(context, { ...assignment, request, warm: [], mayBeReversible: false });
    const [spectrum] = found.spectra;
    if (!balancing.isInRange) status.failure = new ConvergenceError("its weights span more than f64 can hold");
    status.failure ??= spectrum && faultOf(spectrum);
    return found;
  };
  const discard = ({ zero }: Levels): void => context.space.precise.free([...zero.vectors, ...zero.left]);

  let best = { size: Infinity, restore: balancing.save() };
  for (let attempts = 1, idle = 0; ; attempts++) {
    const found = await attempt();
    const [spectrum] = found.spectra;
    const doubt = spectrum && doubtOf(spectrum, request);
    const size = status.failure ? Infinity : (doubt?.size ?? 0);
    idle = size < best.size / 2 ? 0 : idle + 1;
    const isBest = size <= best.size;
    if (isBest) best = { size, restore: balancing.save() };
    const goesOn = doubt && size > PROMISED.leading && idle < IDLE_ATTEMPTS && attempts < MOST_ATTEMPTS;
    if (goesOn && (await balancing.refine(doubt.sector, doubt.target))) {
      discard(found);
      await balancing.refine(sectors[0], "leading");
      continue;
    }
    context.space.setSector(sectors[0]);
    // A refinement that gained nothing may still have moved the similarity, and with it the scale of the levels.
    best.restore();
    if (isBest) return { ...found, balancing };
    discard(found);
    return { ...(await attempt()), balancing };
  }
}
