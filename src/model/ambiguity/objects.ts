// The ways in which particles, rods and contacts can be misread.

import { tabulate } from "../../common/range.js";
import { listed } from "../../common/spelling.js";
import { inlineText } from "../file-text.js";
import { type Base, hasBonds, neighbours, type Offset, placements, plus, rotations, shapeKey } from "../lattice.js";
import type { Model } from "../model.js";
import { coincidentLengths } from "../rod-moves.js";
import { cellsOf } from "../shapes.js";

function isConnected(base: Base, cells: readonly Offset[]): boolean {
  const left = new Set(cells.slice(1).map(String));
  // The list grows as neighbours are found.
  const reached = [cells[0]];
  for (const cell of reached)
    reached.push(
      ...neighbours(base)
        .map((step) => plus(cell, step))
        .filter((next) => left.delete(String(next))),
    );
  return left.size === 0;
}

/** The rows that draw these cells. */
function drawing(cells: readonly Offset[]): string[] {
  const [[left, right], [foot, top]] = [0, 1].map((axis) => {
    const all = cells.map((cell) => cell[axis]);
    return [Math.min(...all), Math.max(...all)];
  });
  const covered = new Set(cells.map(String));
  return tabulate(top - foot + 1, (down) =>
    tabulate(right - left + 1, (across) => (covered.has(`${left + across},${top - down}`) ? "#" : ".")).join(""),
  );
}

/** People stagger the rows of a triangular lattice with blanks, so that each character is half a step. */
export function particleInPieces({ file, geometry: { base } }: Model): string | undefined {
  const { particles = [] } = file;
  const index = particles.findIndex((own) => base === "triangular" && own.shape && !isConnected(base, cellsOf(own)));
  if (index < 0) return undefined;
  const cells = cellsOf(particles[index]);
  const unstaggered = cells.map((cell): Offset => {
    const [halfSteps, rows] = plus(cell, cells[0], -1);
    return [(halfSteps - rows) / 2, rows];
  });
  const whole = unstaggered.every(([a]) => Number.isInteger(a))
    ? `If its rows are staggered, write "shape": ${inlineText(drawing(unstaggered))}`
    : 'If it is in one piece, draw it as ["#.", "##"] draws a triangle and ["##.", "###", ".##"] a hexagon';
  return `particles[${index}] ("${particles[index].name}") is in pieces that do not touch: on a triangular base each character is a site, and each row lies half a step right of the one below. ${whole}; if the pieces are meant, write in place of its shape "cells": ${inlineText(cells)}`;
}

export function rotatedParticles({ file: { particles = [] }, geometry }: Model): string | undefined {
  const shapes = particles.map((particle) => rotations(geometry.base, cellsOf(particle)).map(shapeKey));
  const unsaid = particles.filter(
    ({ turns }, i) =>
      turns === undefined && shapes.some(([drawn]) => drawn !== shapes[i][0] && shapes[i].includes(drawn)),
  );
  if (unsaid.length === 0) return undefined;
  const names = listed(unsaid.map(({ name }) => `"${name}"`));
  return `particles are drawn as different rotations of one shape. If each is only the orientation drawn, write "turns": false in ${names}; if each comes in all rotations, write "turns": true there`;
}

export function rodsCountedTwice({ file: { rods = [] }, geometry }: Model): string | undefined {
  const unsaid = rods.filter((family) => family.count === undefined && coincidentLengths(geometry, family).length);
  if (unsaid.length === 0) return undefined;
  const [[length, copies]] = coincidentLengths(geometry, unsaid[0]);
  const names = listed(unsaid.map(({ name }) => `"${name}"`));
  return `a rod of length ${length} of "${unsaid[0].name}" covers the same sites in ${copies} directions. If it counts once, write "count": "placements" in ${names}; if it counts once for each direction, write "count": "directions" there`;
}

export function idleRods({ file: { rods = [] }, geometry }: Model): string | undefined {
  const { directions, zigzags, base } = geometry;
  const index = rods.findIndex(({ lengths, thickness = 1 }) => {
    const shortest = Math.min(...Object.keys(lengths).map(Number));
    const fits = (step: Offset, direction: number): boolean => {
      const side = directions[Number(direction === 0)];
      const cells = tabulate(shortest * thickness, (i) =>
        plus(plus([0, 0], step, i % shortest), side, Math.floor(i / shortest)),
      );
      return placements(geometry, cells).length > 0;
    };
    return !zigzags && !directions.some(fits);
  });
  if (index < 0) return undefined;
  return `rods[${index}] ("${rods[index].name}") never lies on the lattice, since a rod goes by single steps of the ${base} base and always meets a hole. If its sites lie further apart, list each length under "particles", with its "cells"; if not, delete it`;
}

export function idleContacts({ file: { contacts = {} }, geometry }: Model): string | undefined {
  if (Object.keys(contacts).length === 0 || hasBonds(geometry)) return undefined;
  return `contacts never act, since no two sites are nearest neighbours on the ${geometry.base} base. If the nearest sites are to touch, write a lattice whose sites are one step apart; if not, delete "contacts"`;
}
