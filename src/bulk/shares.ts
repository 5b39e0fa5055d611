// From the probability of each entry of the tensor at each position to the occupancies, the order, and the sum rules.

import { tabulate } from "../common/range.js";
import { zeroVector } from "../linalg/small-vectors.js";
import type { Quantities } from "./quantities.js";
import { areaOf, beside, type Supercell, shifted } from "./supercell.js";
import type { SiteTensor } from "./tensor/site-tensor.js";

/** More than the positions of any supercell, or the orientations of any kind. */
const MOST_PLACES = 1024;

/** Adds up probabilities into shares. Term i gives the probability `from[i]` to the share `to[i]`, times `weight[i]`. */
class Tally {
  private readonly from: number[] = [];
  private readonly to: number[] = [];
  private readonly weight: number[] = [];
  private readonly places = new Map<number, number>();

  /** The place of the share with this key. */
  place(key: number): number {
    if (!this.places.has(key)) this.places.set(key, this.places.size);
    return this.places.get(key) as number;
  }

  add(from: number, key: number, weight: number): void {
    this.from.push(from);
    this.to.push(this.place(key));
    this.weight.push(weight);
  }

  of(probabilities: Float64Array): number[] {
    const { from, to, weight } = this;
    const shares = zeroVector(this.places.size);
    for (let i = 0; i < from.length; i++) shares[to[i]] += weight[i] * probabilities[from[i]];
    return shares;
  }
}

/** The largest difference within any of the groups. */
function widestSpread(shares: readonly number[], groups: readonly number[][]): number {
  let widest = 0;
  for (const group of groups) {
    let low = Infinity;
    let high = -Infinity;
    for (const place of group) {
      low = Math.min(low, shares[place]);
      high = Math.max(high, shares[place]);
    }
    widest = Math.max(widest, high - low);
  }
  return widest;
}

/** The shares that the quantities are made of, and their places. */
export interface Shares {
  tally: Tally;
  occupancy: number[];
  /** Groups that a symmetry of the model would make equal, and those that a translation would: the chances of one move. */
  equivalent: number[][];
  moves: number[][];
  /** By how much two neighbours differ on the chance of a value of the leg between them. */
  excesses: number[];
}

export function sharesOf({ entries, dimensions, sites, kinds, equivalences }: SiteTensor, cell: Supercell): Shares {
  const area = areaOf(cell);
  const tally = new Tally();
  const sorts = { occupancy: 0, site: 1, orientation: 2, move: 3, excess: 4 };
  const keyOf = (sort: keyof typeof sorts, what: number, where: number): number =>
    (what * MOST_PLACES + where) * 8 + sorts[sort];
  const moves = new Set<number>();
  for (let at = 0; at < area; at++) {
    const neighbours = [beside(cell, at, 2), beside(cell, at, 3)];
    for (const [i, { covers, move, legs }] of entries.entries()) {
      const from = at * entries.length + i;
      for (const { column, row, site, kind, orientation } of covers) {
        tally.add(from, keyOf("occupancy", kind, 0), 1 / (area * sites));
        tally.add(from, keyOf("site", kind * sites + site, shifted(cell, at, column, row)), 1);
        tally.add(from, keyOf("orientation", kind, orientation), 1 / (area * sites));
      }
      // A site that is merely covered follows from the sites where particles are anchored.
      if (covers.length && area > 1) {
        moves.add(move);
        tally.add(from, keyOf("move", move, at), 1);
      }
      for (let axis = 0; axis < 2; axis++) {
        tally.add(from, keyOf("excess", 2 * legs[axis] + axis, at), 1);
        tally.add(from, keyOf("excess", 2 * legs[axis + 2] + axis, neighbours[axis]), -1);
      }
    }
  }
  const everywhere = (sort: keyof typeof sorts, what: number): number[] =>
    tabulate(area, (at) => tally.place(keyOf(sort, what, at)));
  return {
    tally,
    occupancy: tabulate(kinds, (kind) => tally.place(keyOf("occupancy", kind, 0))),
    equivalent: [
      ...equivalences.sites.map((group) => group.flatMap(([kind, site]) => everywhere("site", kind * sites + site))),
      ...equivalences.orientations.map((group) =>
        group.map(([kind, own]) => tally.place(keyOf("orientation", kind, own))),
      ),
    ].filter(({ length }) => length > 1),
    moves: Array.from(moves, (move) => everywhere("move", move)),
    excesses: dimensions.flatMap((values, axis) =>
      tabulate(values, (value) => everywhere("excess", 2 * value + axis)).flat(),
    ),
  };
}

/** `violation` is by how much they miss the sum rules: neighbours agree on the leg between them, the occupancies come to 1, and no probability is negative. */
export function readShares(
  places: Shares,
  probabilities: Float64Array,
): Pick<Quantities, "order" | "asymmetry" | "occupancy"> & { violation: number } {
  const shares = places.tally.of(probabilities);
  const occupancy = places.occupancy.map((place) => shares[place]);
  const order = widestSpread(shares, places.equivalent);
  let violation = Math.abs(occupancy.reduce((rest, share) => rest - share, 1));
  for (const place of places.excesses) violation = Math.max(violation, Math.abs(shares[place]));
  for (let i = 0; i < probabilities.length; i++) violation = Math.max(violation, -probabilities[i]);
  return { occupancy, order, asymmetry: Math.max(order, widestSpread(shares, places.moves)), violation };
}

/** For each of the model's factors, its mean power in the weight, per site. */
export function meanPowers({ entries, factors, sites }: SiteTensor, probabilities: Float64Array): number[] {
  const powers = factors.map(() => 0);
  const area = probabilities.length / entries.length;
  for (const [at, probability] of probabilities.entries()) {
    const entry = entries[at % entries.length];
    for (const [k, factor] of entry.factors.entries())
      powers[factor] += (probability * entry.powers[k]) / (area * sites);
  }
  return powers;
}
