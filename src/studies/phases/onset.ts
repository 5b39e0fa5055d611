// Where the order parameter of the endless lattice vanishes. It needs no strip, so it serves where particles are longer than any.
//
// Near a continuous transition x = x_c + a m^(1/β), so three points of the ordered phase give x_c and β. Each further point
// lies nearer, and the limits of the triples converge as the square of their distance.

import type { Term } from "../../scaling/extrapolate.js";
import { threePointFits } from "../../scaling/power-fits.js";
import { type BulkPoint, shareEstimate } from "../bulk/point.js";
import type { Context } from "./context.js";
import { again, cornerJob, ROUGH, stepToward } from "./corner-jobs.js";
import { type CornerJob, isWithin, recordsOf } from "./evidence.js";
import { differInOrder, isMetastable, type PhaseAt, periodOf } from "./pure-phases.js";
import type { Stretch } from "./stretch.js";
import { type Transition, transitionAt } from "./transition.js";

export interface Onset {
  jobs: CornerJob[];
  /** Set once the order is seen to vanish as a power, and to be gone just beyond. */
  found?: { transition: Transition; x: number; error: number };
}

/** The Ising and 3-state Potts classes lie well within. A weak first-order transition mimics a smaller β. */
const BETA = { least: 0.09, most: 0.3, usual: 0.125 };
/** A fitted β above the first has yet to fall, as it does where particles are long, and at most to the second. */
const CROSSOVER = { from: 0.15, to: 1 / 9 };
/** Each point lies this share as far from the transition as the last. Points that are closer together than the next say little. */
const NEARER = { aim: 0.4, least: 0.7 };
const TOLERANCE = 1e-4;
/** The bar is so many times the last change of the limit, and at least this share of the way from the nearest point. */
const BAR = { safety: 2, least: 0.05 };
/** The order must have melted within so many times that way, and the correlation length have passed so many cells, and have grown so much over the last points. */
const BEYOND = { aim: 3, most: 6 };
const LONG = { cells: 5, growth: 2.5 };

interface Fit {
  limit: number;
  beta: number;
  /** What the bars of the three points do to the limit. */
  noise: number;
}

function fitOf(points: readonly PhaseAt[]): Fit | undefined {
  const fitWith = (moved?: PhaseAt): ReturnType<typeof threePointFits>[number] | undefined => {
    const terms = points.map(
      (own): Term => ({
        x: 1 / (own.values.asymmetry + (own === moved ? own.errors.asymmetry : 0)),
        y: own.x,
        noise: 0,
      }),
    );
    return threePointFits(terms).find(({ exponent }) => exponent < 0);
  };
  const fit = points.length === 3 ? fitWith() : undefined;
  const noise = points.reduce((sum, own) => sum + Math.abs((fitWith(own)?.limit ?? Infinity) - (fit?.limit ?? 0)), 0);
  return fit && { limit: fit.limit, beta: -1 / fit.exponent, noise };
}

interface Place {
  x: number;
  /** What further points may change, and the whole bar. */
  drift: number;
  error: number;
  /** From the nearest point. */
  distance: number;
  /** Whether the order vanishes as at a continuous transition, with a correlation length that diverges. */
  isPower: boolean;
}

/** From the last of these points. With three it has no bar. */
function placeOf(points: readonly PhaseAt[]): Place | undefined {
  const [before, fit] = [fitOf(points.slice(-4, -1)), fitOf(points.slice(-3))];
  if (!fit || fit.beta < BETA.least / 2) return undefined;
  const [inner, nearest] = points.slice(-2);
  // Where β still falls, the fit overshoots, and the least β through the last two points falls short.
  const ratio = (inner.values.asymmetry / nearest.values.asymmetry) ** (1 / CROSSOVER.to);
  const half = fit.beta < CROSSOVER.from ? 0 : (nearest.x + (nearest.x - inner.x) / (ratio - 1) - fit.limit) / 2;
  const x = fit.limit + half;
  const distance = Math.abs(x - nearest.x);
  const change =
    half && before && before.beta > fit.beta ? 0 : BAR.safety * Math.abs(fit.limit - (before?.limit ?? Infinity));
  const drift = Math.abs(half) + Math.max(BAR.least * distance, change);
  const error = drift + fit.noise + (change && (before?.noise ?? 0));
  const isDiverging = nearest.length > Math.max(LONG.cells, LONG.growth * Number(points.at(-4)?.length));
  return {
    x,
    drift,
    error,
    distance,
    isPower: isWithin(fit.beta, [BETA.least, BETA.most]) && isDiverging && error < 2 * distance,
  };
}

/** Toward the transition, well apart, and ending at the nearest. Of several at one point, the sharpest. */
function spaced(ordered: readonly PhaseAt[], way: number): PhaseAt[] {
  const inward = ordered.toSorted((a, b) => (b.x - a.x) * way || a.errors.asymmetry - b.errors.asymmetry);
  const chosen: PhaseAt[] = [];
  for (const own of inward)
    if (!chosen.length || chosen[0].values.asymmetry < own.values.asymmetry * NEARER.least ** BETA.usual)
      chosen.unshift(own);
  return chosen;
}

function occupancyBetween({ axis }: Context, [a, b]: readonly PhaseAt[]): BulkPoint["occupancy"] {
  const shares = axis.model.kinds.map((kind, i) => {
    const [x, y] = [a.values.occupancy[i], b.values.occupancy[i]];
    return [
      kind,
      shareEstimate((x + y) / 2, Math.abs(x - y) / 2 + Math.max(a.errors.occupancy[i], b.errors.occupancy[i])),
    ];
  });
  return Object.fromEntries(shares);
}

export function onset(context: Context, { sides, around }: Stretch): Onset {
  const { axis, evidence, phases } = context;
  const [[below], [above]] = sides;
  const way = below.kind === "ordered" ? 1 : -1;
  const [inner, outer] = way > 0 ? [below, above] : [above, below];
  const start = inner.phase;
  if (!start || outer.kind === "ordered") return { jobs: [] };
  const near = phases.filter((own) => (own === start || isWithin(own.x, around)) && !isMetastable(axis, own, phases));
  const melted = near
    .filter(
      (own) =>
        !own.isOrdered &&
        (own.x - inner.x) * way > 0 &&
        (own.x === outer.x || own.record.purpose === "order parameter"),
    )
    .sort((a, b) => (a.x - b.x) * way)
    .at(0);
  const end = melted && (melted.x - outer.x) * way < 0 ? melted.x : outer.x;
  const points = spaced(
    near.filter((own) => !differInOrder(own, start) && (end - own.x) * way > 0),
    way,
  );
  const nearest = points[points.length - 1];
  const tried = recordsOf(evidence, "corners", "order parameter", around);
  const failed = tried.filter((record) => !near.some((own) => own.record === record));
  const jobAt = (x: number, precision: number): CornerJob => {
    const job = cornerJob(context, "order parameter", x, { origin: start.origin, tolerance: precision });
    return {
      ...job,
      allowance: Math.max(
        job.allowance,
        nearest.record.allowance * (4 * nearest.record.work > nearest.record.allowance ? 4 : 1),
      ),
    };
  };
  const places = points.flatMap((own, i) => {
    const place = placeOf(points.slice(0, i + 1));
    return place && (place.x - nearest.x) * way > 0 && (end - place.x) * way > 0
      ? { ...place, isLast: own === nearest }
      : [];
  });
  const last = places.find(({ isLast }) => isLast);
  const guess = last?.x ?? (nearest.x + end) / 2;
  const closer = stepToward(context, nearest, jobAt(guess + NEARER.aim * (nearest.x - guess), TOLERANCE), failed);
  const [roughest] = points.slice(-4).sort((a, b) => b.errors.asymmetry - a.errors.asymmetry);
  const sharper = roughest.record.origin
    ? again(tried.findLast((own) => own.x === roughest.x) ?? roughest.record)
    : [jobAt(roughest.x, TOLERANCE)];
  const jobs = last && last.error > 2 * last.drift && sharper.length ? sharper : closer;

  const powers = places.filter(({ isPower }) => isPower);
  if (powers.length === 0) return { jobs };
  const [first] = powers;
  if (!melted || Math.abs(melted.x - first.x) > BEYOND.most * first.distance)
    return { jobs: stepToward(context, { x: end }, jobAt(first.x + way * BEYOND.aim * first.distance, ROUGH), failed) };
  // A later point that speaks against the power undoes what the earlier ones showed.
  if (last && last.error < 2 * last.distance && !last.isPower) return { jobs };
  const { x, error } = powers.reduce((best, own) =>
    own.error < best.error || Math.abs(own.x - best.x) > best.error ? own : best,
  );
  const transition: Transition = {
    ...transitionAt(axis.estimateAt(x, error), periodOf(start), "order parameter"),
    order: "continuous",
    occupancy: occupancyBetween(context, [nearest, melted]),
  };
  return { jobs, found: { transition, x, error } };
}
