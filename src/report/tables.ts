// The results of the studies that every model has, as tables.

import type { ModelPoint } from "../model/parameters.js";
import type { ModelSpectrumPoint } from "../solve/answers.js";
import type { Observations } from "../studies/observe.js";
import type { Sparsity } from "../studies/sparsity.js";
import type { LevelsResult } from "../studies/spectrum.js";
import {
  digits,
  fixed,
  freeEnergyText,
  known,
  lengthText,
  places,
  type Table,
  UNDEFINED,
  withError,
} from "./format.js";

const LENGTHS_SHOWN = 20;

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

/** What `response` and `observe` add, to stand beside the columns that say which point it is. */
export function withObservations({ head, rows }: Table, points: readonly Observations[], leading: number): Table[] {
  const [{ response = {}, ...first } = {}] = points;
  const columns: [string, (point: Observations) => string][] = Object.keys(response).flatMap((name) =>
    (["first", "second", "slope", "curvature"] as const).map((order, i): (typeof columns)[number] => [
      [`∂(−φ)/∂ln ${name}`, `∂²(−φ)/∂ln ${name}²`, `∂(−φ)/∂${name}`, `∂²(−φ)/∂${name}²`][i],
      ({ response }) => known(response?.[name][order] ?? null, Number(response?.[name][`${order}Error`]), 10),
    ]),
  );
  if ("orderParameter" in first)
    columns.push(
      ["χ", (point) => known(point.nematicSusceptibility ?? null, Number(point.nematicSusceptibilityError), 10)],
      [
        "order parameter",
        (point) => withError({ value: Number(point.orderParameter), error: point.orderParameterError ?? null }),
      ],
    );
  const beside = (i: number, cells: string[]): string[] => [...rows[i].slice(0, leading), ...cells];
  const tables = [{ head, rows }];
  if (columns.length)
    tables.push({
      head: [...head.slice(0, leading), ...columns.map(([title]) => title)],
      rows: points.map((point, i) =>
        beside(
          i,
          columns.map(([, cell]) => cell(point)),
        ),
      ),
    });
  if ("lengthDistribution" in first)
    tables.push({
      head: [...head.slice(0, leading), "length", "share"],
      rows: points.flatMap(({ lengthDistribution, lengthTail }, i) => {
        if (!lengthDistribution) return [beside(i, [UNDEFINED, UNDEFINED])];
        const shown = lengthDistribution.slice(0, LENGTHS_SHOWN);
        const rest = lengthDistribution
          .slice(LENGTHS_SHOWN)
          .reduce((sum, { share }) => sum + share, Number(lengthTail));
        return [...shown, ...(rest > 1e-8 ? [{ length: "longer", share: rest }] : [])].map(({ length, share }) =>
          beside(i, [`${length}`, fixed(share, 8)]),
        );
      }),
    });
  return tables;
}

export function levelsTable({ levels }: LevelsResult): Table {
  const names = Object.keys(levels[0]?.parameters ?? {});
  return {
    head: ["L", ...names, "|λ|/λ1", "X", "k", "mirror", "phase/π"],
    rows: levels.map((level) => [
      ...pointCells(level, names),
      places(level.ratio, level.error, 12),
      places(level.scalingDimension, (level.width * level.error) / level.ratio, 10),
      ...[`${level.momentum}`, level.mirror ?? UNDEFINED],
      `${Number(places(level.phase / Math.PI, level.error / level.ratio, 8))}`,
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
