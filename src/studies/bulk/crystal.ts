// A phase's crystal in the terms of its model.

import type { Crystal } from "../../bulk/crystal.js";
import { areaOf, type Supercell } from "../../bulk/supercell.js";
import { largest, tabulate } from "../../common/range.js";
import { isEmpty } from "../../model/coverage.js";
import { allIsometries } from "../../model/isometries.js";
import { anchored, type Offset } from "../../model/lattice.js";
import { factorValues, type Model } from "../../model/model.js";
import type { Parameters } from "../../model/parameters.js";
import { type Basis, type Bounded, shareEstimate } from "./point.js";

/** A particle that is less likely to lie in one place is left out of a basis. */
const LEAST_CHANCE = 0.02;

/** Equal for placements that are equally likely in a fluid. Sites that differ by nature, as top and bridge sites do, show no order. */
function likenessOf(
  model: Model,
  parameters: Parameters,
  { kind, orientation, cells, isRod }: Crystal["placements"][number],
): string {
  const { geometry } = model;
  const [[, line]] = cells;
  if (cells.length === 1 && !isRod) {
    const groups = model.equivalences(factorValues(model, parameters)).sites;
    return `${kind} ${groups.findIndex((group) => group.some(([own, site]) => own === kind && site === line))}`;
  }
  const name = `${kind} ${orientation}`;
  if (geometry.points.length === geometry.sites.length) return name;
  if (isRod) return `${name} ${line}`;
  const images = allIsometries(geometry).map(({ ofPoint }) =>
    anchored(
      geometry,
      cells.map((cell) => geometry.place(ofPoint(geometry.pointAt(cell))) as Offset),
    ).join(),
  );
  return `${name} ${images.sort()[0]}`;
}

export function crystalOrderOf(model: Model, parameters: Parameters, { placements, error }: Crystal): Bounded {
  const groups = new Map<string, number[]>();
  for (const own of placements.filter(({ kind }) => !isEmpty(model.kinds[kind]))) {
    const key = likenessOf(model, parameters, own);
    groups.set(key, [...(groups.get(key) ?? []), ...own.chances]);
  }
  return { value: largest([...groups.values()].map((own) => Math.max(...own) - Math.min(...own))), error: 2 * error };
}

export function basisOf({ geometry, kinds }: Model, cell: Supercell, { occupancy, placements, error }: Crystal): Basis {
  const pointOf = (position: number, [column, line]: Offset): Offset =>
    geometry.pointAt([
      (position % cell.columns) + column,
      Math.floor(position / cell.columns) * geometry.sites.length + line,
    ]);
  const positions = tabulate(areaOf(cell), (position) => position);
  return {
    sites: positions.flatMap((position) =>
      occupancy[position].map((shares, site) => ({
        at: pointOf(position, [0, site]),
        occupancy: Object.fromEntries(kinds.map((name, kind) => [name, shareEstimate(shares[kind], error)])),
      })),
    ),
    particles: placements.flatMap(({ kind, cells, chances }) =>
      positions
        .filter((position) => cells.length > 1 && chances[position] >= LEAST_CHANCE)
        .map((position) => ({
          kind: kinds[kind],
          cells: cells.map((own) => pointOf(position, own)),
          chance: shareEstimate(chances[position], error),
        })),
    ),
  };
}
