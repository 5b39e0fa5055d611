// What a model file may legally say, though its writer most likely meant something else. Each warning says what to write.

import { cross, type Geometry, neighbours, type Offset, opposite, placements, plus } from "./lattice.js";
import type { Interaction } from "./terms.js";

function shown(offset: Offset): string {
  return `[${offset.join(", ")}]`;
}

/** One weight of an ordered pair at one offset. */
interface Bond {
  rule: Interaction;
  offset: Offset;
  entry: Interaction["entries"][number];
}

function keyOf(offset: Offset, states: readonly number[]): string {
  return `${offset}:${states}`;
}

/** A bond counts twice if it is also listed from its other end. */
function doubled(bonds: readonly Bond[]): string[] {
  const known = new Map(bonds.map((bond) => [`${keyOf(bond.offset, bond.entry.states)}:${bond.entry.factors}`, bond]));
  const told = new Set<Interaction>();
  return bonds.flatMap(({ rule, offset, entry: { states, factors, isZero } }) => {
    const twin = known.get(`${keyOf(opposite(offset), states.toReversed())}:${factors}`);
    if (!twin || isZero || told.has(rule)) return [];
    told.add(rule).add(twin.rule);
    const places = [...new Set([rule.place, twin.rule.place])];
    return `${places.join(" and ")} ${places.length > 1 ? "have" : "has"} both ${shown(offset)} and ${shown(twin.offset)}, which are the same bonds, so their weight counts twice; list one of each two opposite offsets, or write "shell": 1 for all nearest neighbours`;
  });
}

/** A model that tells "a b" from "b a" on purpose weighs them differently somewhere, or each direction in its own way. */
function oneSided(bonds: readonly Bond[], kinds: readonly string[]): string[] {
  const weights = new Map<string, string>();
  for (const { offset, entry } of bonds) {
    for (const key of [keyOf(offset, entry.states), keyOf(opposite(offset), entry.states.toReversed())])
      weights.set(key, `${weights.get(key) ?? ""}${entry.factors};`);
  }
  const uneven = bonds.filter(
    ({ offset, entry }) =>
      weights.get(keyOf(offset, entry.states)) !== weights.get(keyOf(opposite(offset), entry.states)),
  );
  const isMissing = ({ offset, entry }: Bond): boolean => !weights.has(keyOf(opposite(offset), entry.states));
  const hasTwoDirections = ({ rule: { shapes } }: Bond): boolean =>
    shapes.some(([, step]) => cross(step, shapes[0][1]) !== 0);
  const keys = new Set(uneven.map(({ entry }) => String(entry.states)));
  if (!uneven.every((bond) => isMissing(bond) && (keys.size === 1 || hasTwoDirections(bond)))) return [];
  return [...new Map(uneven.map(({ rule, entry }) => [rule, entry]))].map(([{ place }, { states }]) => {
    const [a, b] = states.map((state) => kinds[state]);
    return `${place} weighs "${a} ${b}" but not "${b} ${a}", which then weighs 1; if both are meant, write "symmetric": true`;
  });
}

export function pairSlips(pairs: readonly Interaction[], kinds: readonly string[]): string[] {
  const bonds = pairs.flatMap((rule) =>
    rule.shapes.flatMap(([, offset]) =>
      rule.entries.filter(({ factors }) => factors.length).map((entry) => ({ rule, offset, entry })),
    ),
  );
  return [...doubled(bonds), ...oneSided(bonds, kinds)];
}

export function idleShapes(rules: readonly Interaction[], geometry: Geometry): string[] {
  return rules
    .filter(({ shapes }) => shapes.every((shape) => placements(geometry, shape).length === 0))
    .map(
      ({ place }) =>
        `${place} never acts, since it always falls on a hole; offsets and shells count steps of the ${geometry.base} base`,
    );
}

export function brokenShape(cells: readonly Offset[], { base }: Geometry, place: string): string[] {
  const left = new Set(cells.slice(1).map(String));
  for (const joined = [cells[0]]; joined.length; ) {
    const cell = joined.pop() as Offset;
    joined.push(
      ...neighbours(base)
        .map((step) => plus(cell, step))
        .filter((next) => left.delete(String(next))),
    );
  }
  const advice =
    base === "square"
      ? "cells that share only a corner are not neighbours"
      : 'on the triangular lattice each character is a site, and rows are not staggered by blanks: write ["#.", "##"] for a triangle, and ["##.", "###", ".##"] for a hexagon';
  return left.size ? [`${place} is in pieces that do not touch; ${advice}`] : [];
}
