// A first-order transition on the endless lattice. Each phase's φ is continued along its tangent, and the tangents meet near
// the transition. Phases that are solved there give better tangents, as in Newton's method.

import type { Origin } from "../../bulk/phase.js";
import { freeStart } from "../../bulk/starts.js";
import { areaOf } from "../../bulk/supercell.js";
import { ABRUPT, fastestChange } from "../../bulk/tangent.js";
import { shareEstimate } from "../bulk/point.js";
import type { Context } from "./context.js";
import { again, cornerJob, FINEST, stepToward } from "./corner-jobs.js";
import { type CornerJob, isWithin, recordsOf } from "./evidence.js";
import {
  differInOrder,
  isMetastable,
  isOrdered,
  type PhaseAt,
  periodOf,
  separation,
  slopeAt,
  tangentAt,
} from "./pure-phases.js";
import { difference } from "./scan.js";
import type { Stretch } from "./stretch.js";
import { type Coexisting, type Transition, transitionAt } from "./transition.js";

export interface Coexistence {
  jobs: CornerJob[];
  /** How much steeper the step between the two phases is than their fluctuations allow a smooth one to be. */
  abruptness: number;
  /** Set once the phases are seen to coexist. The pair is those nearest to it, below and above. `isVague` if one is too far off for its occupancies to be sharp. */
  found?: { transition: Transition; x: number; error: number; pair: PhaseAt[]; isVague: boolean };
}

/** Two phases are distinct if their averages differ by so many bars, and by so much in any case. */
const DISTINCT = { bars: 10, least: 1e-3 };
/** A phase changes faster toward the end of its range. */
const GENEROUS = 10;
/** A phase is continued short of the meeting: by this share of the bar that its way there gives, but by no more than this of the way. */
const SHORT = { ofBar: 0.1, most: 0.3 };
/** Of an occupancy. */
const VAGUE = 1e-3;
/** From one tolerance to the next. The bar on φ falls faster. */
const FINER = 0.1;

/** Of a phase, and how fast its averages and its slope may change with the distance. */
interface Sided extends PhaseAt {
  rate: number;
  /** The distance to the point that the rate was measured from. */
  base: number;
}

/** By the nearest other point of its branch, taken generously. */
function withRate({ axis }: Context, phase: PhaseAt, branch: readonly PhaseAt[]): Sided {
  const apart = (other: PhaseAt): number => axis.distance(phase.x, other.x, 1);
  const [other] = branch.filter((own) => apart(own) > 0).sort((a, b) => apart(a) - apart(b));
  const change =
    other && Math.max(separation(axis, phase, other), difference(phase.powers, other.powers)) + phase.blur + other.blur;
  return {
    ...phase,
    rate: Math.min(fastestChange(phase), other ? (GENEROUS * change) / apart(other) : Infinity),
    base: other ? apart(other) : 0,
  };
}

/** The most that its averages could change on the way to a continuous transition, where they go as its cube root at the steepest. */
function smoothChange(phase: Sided, distance: number): number {
  return distance * Math.min(fastestChange(phase), phase.rate * Math.max(1, phase.base / distance) ** (2 / 3));
}

interface Meeting {
  x: number;
  /** The jump in ∂φ/∂x. */
  latent: number;
}

/** Where the tangents of two phases meet, if the first is the lower one below that. */
function meeting(context: Context, pair: readonly PhaseAt[], { around }: Stretch): Meeting | undefined {
  let x = (pair[0].x + pair[1].x) / 2;
  let latent = NaN;
  // The tangents are straight in the logarithms of the weights, and so nearly straight in x.
  for (let step = 0; step < 4; step++) {
    const [a, b] = pair.map((own) => tangentAt(context.axis, own, x).value);
    latent = slopeAt(context.axis, pair[0], x) - slopeAt(context.axis, pair[1], x);
    x += (b - a) / latent;
    if (!(latent > 0 && isWithin(x, around))) return undefined;
  }
  return { x, latent };
}

/** The bar that a phase gives the meeting: from its own φ, and from the way there, along which its slope is unsure and bends. */
function errorsOf({ axis }: Context, phase: Sided, { x, latent }: Meeting): { own: number; way: number } {
  const own = phase.errors.freeEnergy;
  const way = tangentAt(axis, phase, x).error - own + phase.rate * axis.distance(phase.x, x, 1) ** 2;
  return { own: own / latent, way: way / latent };
}

/** The phases that continue those on either side. Where these have one symmetry, only a search for the stable phase tells them apart. */
function branchesOf({ axis, phases }: Context, ends: readonly PhaseAt[], { from, to, around }: Stretch): PhaseAt[][] {
  if (differInOrder(ends[0], ends[1]))
    return ends.map((end) =>
      phases.filter(
        (own) => own === end || (isWithin(own.x, own.record.origin ? around : [from, to]) && !differInOrder(own, end)),
      ),
    );
  const sideOf = (own: PhaseAt): number => Number(separation(axis, own, ends[1]) < separation(axis, own, ends[0]));
  return ends.map((end, side) => [end, ...phases.filter((own) => own.x > from && own.x < to && sideOf(own) === side)]);
}

function coexistingOf({ axis }: Context, pair: readonly Sided[], x: number, error: number): Coexisting {
  const [below, above] = pair.map((own) => {
    const moved = own.rate * (axis.distance(own.x, x, 1) + error / axis.unit(x));
    const shares = axis.model.kinds.map((kind, i) => [
      kind,
      shareEstimate(own.values.occupancy[i], own.errors.occupancy[i] + moved),
    ]);
    return { occupancy: Object.fromEntries(shares) };
  });
  return [below, above];
}

/** A crystal's start may have melted into the fluid, but would not do so near the transition. */
function originOf(phase: PhaseAt, other: PhaseAt): Origin {
  const { origin } = phase;
  const { form, start } = origin;
  const mayOrder = areaOf(start.cell) > 1 || JSON.stringify(start) === JSON.stringify(other.origin.start);
  return phase.isOrdered || !mayOrder
    ? origin
    : { form, start: freeStart({ dimensions: start.boundary[0].map(({ length }) => length) }) };
}

/** Each phase is grown from its own start, so that it lasts where it is metastable. */
function continuations(
  context: Context,
  branches: readonly PhaseAt[][],
  pair: readonly Sided[],
  met: Meeting,
  stretch: Stretch,
): CornerJob[] {
  const errors = pair.map((own) => errorsOf(context, own, met));
  const largest = Math.max(...errors.map(({ own, way }) => own + way));
  const tried = recordsOf(context.evidence, "corners", "coexistence", stretch.around);
  return pair.flatMap((phase, side) => {
    const { own, way } = errors[side];
    const { record } = phase;
    const origin = originOf(phase, pair[1 - side]);
    const mine = tried.filter((other) => JSON.stringify(other.origin) === JSON.stringify(origin));
    const failed = mine.filter((other) => !branches[side].some((each) => each.record === other));
    const isLimiting = way < own && own > largest / 3;
    if (!isLimiting && (way < own || way < largest / 30)) return [];
    const tolerance = record.tolerance * (isLimiting && record.isDone ? FINER : 1);
    // φ is concave, so a far tangent meets the other beyond the transition, where its own phase may not last.
    const short = Math.min(SHORT.most, (SHORT.ofBar * way) / Math.abs(phase.x - met.x)) || 0;
    const target = cornerJob(context, "coexistence", met.x + short * (phase.x - met.x), { origin, tolerance });
    const allowance = Math.max(
      target.allowance,
      record.allowance * (isLimiting && 4 * record.work > record.allowance ? 4 : 1),
    );
    return tolerance < FINEST ? [] : stepToward(context, phase, { ...target, allowance }, failed);
  });
}

/** One search gives the stable phase, or both where they tie. */
function searches(context: Context, pair: readonly Sided[], met: Meeting, { from, to }: Stretch): CornerJob[] {
  const [a, b] = pair.map((own) => errorsOf(context, own, met));
  const finest = Math.min(...pair.map(({ record }) => record.tolerance));
  const tolerance = a.way + b.way < a.own + b.own ? finest * FINER ** 2 : finest;
  const x = Math.min(to, Math.max(from, met.x));
  const failed = recordsOf(context.evidence, "corners", "phase", [from, to]).findLast(
    (own) => Math.abs(own.x - x) < (to - from) / 100,
  );
  if (failed && !context.phases.some(({ record }) => record === failed)) return again(failed);
  return tolerance < FINEST ? [] : [cornerJob(context, "phase", x, { tolerance })];
}

export function coexistence(context: Context, stretch: Stretch): Coexistence {
  const { axis } = context;
  const ends = stretch.sides.flatMap(([own]) => own?.phase ?? []);
  if (ends.length < 2) return { jobs: [], abruptness: 0 };
  const branches = branchesOf(context, ends, stretch);
  const [lower, upper] = branches.map((branch, side) =>
    branch.map((own) =>
      withRate(context, own, [...branch, ...stretch.sides[side].flatMap(({ phase }) => phase ?? [])]),
    ),
  );
  const [best] = lower
    .flatMap((a) => upper.map((b) => [a, b]))
    .flatMap((pair) => {
      const met = meeting(context, pair, stretch);
      const errors = met ? pair.map((own) => errorsOf(context, own, met)) : [];
      return met ? { pair, met, error: errors.reduce((sum, { own, way }) => sum + own + way, 0) } : [];
    })
    .sort((a, b) => a.error - b.error);
  if (!best) return { jobs: [], abruptness: 0 };
  const { pair, met } = best;
  const error = best.error + 4 * Number.EPSILON * Math.abs(met.x);
  const jump = separation(axis, pair[0], pair[1]);
  const smooth = pair.reduce(
    (sum, own) => sum + smoothChange(own, axis.distance(own.x, met.x, 1) + error / axis.unit(met.x)),
    0,
  );
  const abruptness = jump / smooth;
  const jobs = differInOrder(ends[0], ends[1])
    ? continuations(context, branches, pair, met, stretch)
    : searches(context, pair, met, stretch);
  // No order lasts beyond a continuous transition. A fluid may, if its start holds it symmetric.
  const fluid = branches.find(([own]) => !own.isOrdered) ?? [];
  const hasHysteresis =
    ends.some((own) => own.isOrdered) &&
    recordsOf(context.evidence, "corners", undefined, stretch.around).some(({ x, phases }) =>
      phases.some((own) => isOrdered(own) && isMetastable(axis, { ...own, x }, fluid)),
    );
  if (
    abruptness < (hasHysteresis ? 1 : ABRUPT) ||
    jump < Math.max(DISTINCT.least, DISTINCT.bars * (pair[0].blur + pair[1].blur))
  )
    return { jobs, abruptness };
  const isVague = pair.some((own) => own.rate * axis.distance(own.x, met.x, 1) > Math.max(VAGUE, own.blur));
  const period = Math.max(...pair.map((own) => periodOf(own)));
  const transition: Transition = {
    ...transitionAt(axis.estimateAt(met.x, error), period, "free energies"),
    order: "first",
    coexisting: coexistingOf(context, pair, met.x, error),
  };
  return { jobs, abruptness, found: { transition, x: met.x, error, pair, isVague } };
}
