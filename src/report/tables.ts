// The results of the studies that every model has, as tables.

import type { ModelPoint } from "../model/parameters.js";
import type { TowerLevel } from "../scaling/tower.js";
import type { ModelSpectrumPoint } from "../solve/answers.js";
import type { Sparsity } from "../studies/sparsity.js";
import type { AnyLevels } from "../studies/spectrum.js";
import { digits, fixed, freeEnergyText, lengthText, places, type Table, UNDEFINED, withError } from "./format.js";

function pointCells({ width, parameters }: ModelPoint, names: readonly string[]): string[] {
  return [`${width}`, ...names.map((name) => `${parameters[name]}`)];
}

export function modelSpectrumTable(points: readonly ModelSpectrumPoint[]): Table {
  const [names, kinds] = [points[0]?.parameters, points[0]?.occupancy].map((record) => Object.keys(record ?? {}));
  return {
    head: ["L", ...names, "φ", "ξ", "X", "k", "mirror", ...kinds, "entropy", "residual", "products"],
    rows: points.map((point) => [
      ...pointCells(point, names),
      freeEnergyText(point.freeEnergy),
      lengthText(point, 10),
      places(point.scalingDimension, point.width * Number(point.gapError), 10),
      ...[`${point.momentum ?? UNDEFINED}`, point.mirror ?? UNDEFINED],
      ...kinds.map((kind) => fixed(point.occupancy[kind], 8)),
      ...[fixed(point.entropy, 7), point.residual.toExponential(0), `${point.products}`],
    ]),
  };
}

export function levelsTable({ levels }: AnyLevels): Table {
  const names = Object.keys(levels[0]?.parameters ?? {});
  return {
    head: ["L", ...names, "|λ|/λ1", "X", "k", "mirror", "phase/π"],
    rows: levels.map((level) => [
      ...pointCells(level, names),
      places(level.ratio, level.error, 12),
      places(level.scalingDimension, (level.width * level.error) / level.ratio, 10),
      ...[`${level.momentum ?? UNDEFINED}`, level.mirror ?? UNDEFINED],
      `${Number(places(level.phase / Math.PI, level.error / level.ratio, 8))}`,
    ]),
  };
}

export function towerTable(tower: readonly TowerLevel[]): Table {
  return {
    head: ["dimension", "spin", "multiplicity"],
    rows: tower.map(({ dimension, spin, multiplicity }) => [
      dimension.error ? withError(dimension) : `${dimension.value}`,
      `${spin}`,
      `${multiplicity}`,
    ]),
  };
}

export function sizeTable(sizes: readonly Sparsity[]): Table {
  return {
    head: ["L", "states", "nonzeros", "fraction", "storage N_l"],
    rows: sizes.map(({ width, states, nonzeros, fraction, storage }) => [
      `${width}`,
      `${states}`,
      `${nonzeros}`,
      digits(fraction, 4),
      `${storage}`,
    ]),
  };
}
