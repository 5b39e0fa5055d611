// One way in which a unit cell can meet its four neighbours.

import { Numbering } from "../../common/budget.js";
import type { Offset } from "../../model/lattice.js";
import type { Part } from "../../model/rules.js";

export interface Cover {
  /** The distance of the covered site's cell. */
  column: number;
  row: number;
  site: number;
  kind: number;
  orientation: number;
}

/** An object that starts in a unit cell. */
export interface Anchor {
  kind: number;
  orientation: number;
  /** Its sites, as columns and lines from that cell. Of a rod, only the first. */
  cells: readonly Offset[];
  isRod: boolean;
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
  /** The kind on each of its own sites. In a model of several objects, that holds only if their covers are named. */
  occupants: number[];
  anchors: Anchor[];
}

export function anchorsOf(parts: readonly Part[]): Anchor[] {
  return parts.flatMap(({ kind, cells, orientation = 0, rod }) =>
    cells.length && !rod?.behind
      ? { kind, orientation, cells: rod ? cells.slice(0, 1) : cells, isRod: rod !== undefined }
      : [],
  );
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
