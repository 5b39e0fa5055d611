// What corners say at one point: whether a phase can be relied on, whether it is ordered, and how two phases differ.

import type { Phase } from "../../bulk/phase.js";
import { areaOf, type Supercell } from "../../bulk/supercell.js";
import { type Superstructure, superstructureOf } from "../../bulk/superstructure.js";
import { tangentOf } from "../../bulk/tangent.js";
import { largest, leastCommonMultiple } from "../../common/range.js";
import { dot } from "../../model/lattice.js";
import type { Axis } from "./axis.js";
import { type CornerRecord, type Evidence, recordsOf } from "./evidence.js";
import { averagesOf, difference } from "./scan.js";

export interface PhaseAt extends Phase {
  x: number;
  isOrdered: boolean;
  /** The longer of its correlation lengths. */
  length: number;
  averages: number[];
  /** The largest bar of those. */
  blur: number;
  /** The symmetries that it breaks, as `shapeOf` and `tiesOf` tell them. */
  shape: string;
  ties: number[];
  record: CornerRecord;
}

/** An order parameter counts as 0 if it is surely below this. Order must stand so many bars clear of 0. */
const ORDER = { least: 0.02, bars: 4 };
/**
 * Where χ sets the correlation length, as in a critical phase, the share that the cuts leave out is about 1/ξ² times a
 * constant. Where the model sets it, their product falls without bound. It must be below the first of these if ξ has
 * stopped growing with χ, and else below the second.
 */
const SETTLED = { steady: 1e-4, growing: 1e-6 };
/** Two occupancies surely differ by this share of the larger. A kind that covers less than that says nothing. */
const UNEQUAL = 0.05;

const SQUARE_CELL = [
  [1, 0],
  [0, 1],
] as const;

function isSettled({ isCritical, discarded, lengths }: Phase): boolean {
  return discarded * largest(lengths) ** 2 < SETTLED[isCritical ? "growing" : "steady"];
}

/** Nothing if the bars cannot tell. */
export function isOrdered({ values, errors }: Phase): boolean | undefined {
  if (values.asymmetry > Math.max(ORDER.least, ORDER.bars * errors.asymmetry)) return true;
  return values.asymmetry + errors.asymmetry < ORDER.least ? false : undefined;
}

/** Those whose correlation length has settled, and whose order is plain. */
export function purePhases(axis: Axis, evidence: Evidence): PhaseAt[] {
  return recordsOf(evidence, "corners").flatMap((record) =>
    record.phases.flatMap((phase) => {
      const { values, errors } = phase;
      const order = isOrdered(phase);
      if (order === undefined || !isSettled(phase)) return [];
      const averages = averagesOf(axis, values.occupancy, -values.freeEnergy - values.meanLog);
      return {
        ...phase,
        x: record.x,
        isOrdered: order,
        length: largest(phase.lengths),
        averages,
        blur: largest([errors.meanLog, ...errors.occupancy]),
        shape: shapeOf(axis, phase),
        ties: tiesOf(axis, phase),
        record,
      };
    }),
  );
}

export function tangentAt(axis: Axis, phase: PhaseAt, x: number): { value: number; error: number } {
  return tangentOf(phase, axis.logs(phase.x), axis.logs(x));
}

/** ∂φ/∂x along a phase's tangent. */
export function slopeAt(axis: Axis, phase: PhaseAt, x: number): number {
  const step = 1e-6 * axis.unit(x);
  const [before, after] = [Math.max(axis.grid[0], x - step), Math.min(axis.grid[axis.grid.length - 1], x + step)];
  return (tangentAt(axis, phase, after).value - tangentAt(axis, phase, before).value) / (after - before);
}

/** Whether another phase, at whatever point, proves that it is not the stable one. */
export function isMetastable(axis: Axis, own: Phase & { x: number }, all: readonly PhaseAt[]): boolean {
  return all.some((other) => {
    const { value, error } = tangentAt(axis, other, own.x);
    return own.values.freeEnergy - own.errors.freeEnergy > value + error;
  });
}

/** Each verdict would name every phase anew. */
const named = new WeakMap<Supercell, Superstructure>();

/** The corners see the lattice row by row, however a strip would wrap it. */
export function superstructureIn({ model: { geometry, file }, isIsotropic }: Axis, { cell }: Phase): Superstructure {
  const rows = file.strip === "diagonal" ? { ...geometry, vectors: SQUARE_CELL } : geometry;
  const own = named.get(cell) ?? superstructureOf(rows, cell, isIsotropic);
  named.set(cell, own);
  return own;
}

/** Equal for a cell and its images. */
function shapeOf(axis: Axis, phase: Phase): string {
  const lengths = superstructureIn(axis, phase).vectors.map((own) => dot(axis.model.geometry.base, own, own));
  return `${areaOf(phase.cell)} ${lengths}`;
}

/** Of each group of kinds that a symmetry exchanges, how many tie for the largest share. NaN where the bars cannot tell. */
function tiesOf({ alike }: Axis, { values, errors }: Phase): number[] {
  return alike.map((kinds) => {
    const shares = kinds.map((kind) => values.occupancy[kind]);
    const most = Math.max(...shares);
    const error = 2 * largest(kinds.map((kind) => errors.occupancy[kind]));
    const ties = shares.filter((share) => most - share <= error).length;
    const isPlain = shares.every((share) => most - share <= error || most - share > UNEQUAL * most + error);
    return isPlain && most > UNEQUAL && error < UNEQUAL * most ? ties : NaN;
  });
}

/** Whether they surely break different symmetries, so that no path leads smoothly from one to the other. */
export function differInOrder(a: PhaseAt, b: PhaseAt): boolean {
  if (!a.isOrdered || !b.isOrdered) return a.isOrdered !== b.isOrdered;
  return a.shape !== b.shape || a.ties.some((ties, i) => Math.abs(ties - b.ties[i]) > 0);
}

/**
 * How much their averages differ. Two ordered phases may be images under a symmetry that the model's file does not show, with
 * other occupancies. So those are compared by their entropy, and by the slope of φ, which is what jumps where they coexist.
 */
export function separation(axis: Axis, a: PhaseAt, b: PhaseAt): number {
  if (!a.isOrdered || !b.isOrdered) return difference(a.averages, b.averages);
  const x = (a.x + b.x) / 2;
  const latent = Math.abs(slopeAt(axis, a, x) - slopeAt(axis, b, x)) * axis.unit(x);
  return Math.max(difference(a.averages.slice(-1), b.averages.slice(-1)), latent / 2);
}

/** The step between the widths that fit it, and its images too. A model may have a rotation that its file does not show. */
export function periodOf({ period }: Phase): number {
  return leastCommonMultiple(period);
}
