// One way in which a unit cell can meet its four neighbours.

import { Numbering } from "../../common/budget.js";

export interface Cover {
  /** The distance of the covered site's cell. */
  column: number;
  row: number;
  site: number;
  kind: number;
  orientation: number;
}

export interface Entry {
  /** North, east, south and west. */
  legs: number[];
  /** What the cell turns out to be. Several entries may share that. */
  move: number;
  /** Its weight is the product of these factors of the model, each to its power. */
  factors: readonly number[];
  powers: readonly number[];
  /** The sites that it gives to kinds. */
  covers: Cover[];
}

/** The number of values of the vertical legs, and of the horizontal ones. */
export function dimensionsOf(entries: readonly Entry[]): number[] {
  return [0, 1].map((axis) => entries.reduce((most, { legs }) => Math.max(most, legs[axis] + 1), 0));
}

/** Leaves out the entries that no neighbour can meet, and numbers the labels that remain on the legs. */
export function withNumberedLegs(all: readonly (Omit<Entry, "legs"> & { labels: string[] })[]): Entry[] {
  const shown = [0, 1, 2, 3].map((side) => new Set(all.map(({ labels }) => labels[side])));
  const kept = all.filter(({ labels }) => labels.every((label, side) => shown[side ^ 2].has(label)));
  if (kept.length < all.length) return withNumberedLegs(kept);
  const values = [new Numbering<string>(), new Numbering<string>()];
  return all.map(({ labels, ...entry }) => ({
    ...entry,
    legs: labels.map((label, side) => values[side & 1].of(label, label)),
  }));
}
