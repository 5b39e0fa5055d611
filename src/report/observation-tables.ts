// What `response` and `observe` add to a spectrum, as tables.

import { tabulate } from "../common/range.js";
import { DIRECTION_NAMES } from "../model/lattice.js";
import type { Observations } from "../studies/observe.js";
import { fixed, known, type Table, UNDEFINED, withError } from "./format.js";

const LENGTHS_SHOWN = 20;

/** Its titles, and its rows for one point. */
type Part = { head: string[]; rowsOf(point: Observations): string[][] };

/** Of `first`, `second`, `slope` and `curvature`. */
export function responseTitles(name: string): string[] {
  return [`∂(−φ)/∂ln ${name}`, `∂²(−φ)/∂ln ${name}²`, `∂(−φ)/∂${name}`, `∂²(−φ)/∂${name}²`];
}

function numbersPart({ response = {}, ...first }: Observations): Part | undefined {
  const columns: [string, (point: Observations) => string][] = Object.keys(response).flatMap((name) =>
    (["first", "second", "slope", "curvature"] as const).map((order, i): (typeof columns)[number] => [
      responseTitles(name)[i],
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
  if (columns.length === 0) return undefined;
  return { head: columns.map(([title]) => title), rowsOf: (point) => [columns.map(([, cell]) => cell(point))] };
}

/** Each kind, and then each family of rods in each direction. */
export function profileCurves({ profile = {}, profileByDirection = {} }: Observations): [string, (number | null)[]][] {
  return [
    ...Object.entries(profile),
    ...Object.entries(profileByDirection).flatMap(([name, rows]) =>
      rows.map((row, direction): [string, (number | null)[]] => [`${name} along ${DIRECTION_NAMES[direction]}`, row]),
    ),
  ];
}

function profilePart(first: Observations): Part | undefined {
  if (!first.profile) return undefined;
  return {
    head: ["column", ...profileCurves(first).map(([name]) => name)],
    rowsOf(point) {
      const curves = profileCurves(point).map(([, shares]) => shares);
      return tabulate(curves[0].length, (column) => [`${column}`, ...curves.map((shares) => fixed(shares[column], 8))]);
    },
  };
}

function lengthsPart({ lengthDistribution, lengthsByDirection = [] }: Observations): Part | undefined {
  if (lengthDistribution === undefined) return undefined;
  return {
    head: ["length", "share", ...lengthsByDirection.map((_, direction) => `along ${DIRECTION_NAMES[direction]}`)],
    rowsOf({ lengthDistribution: all, lengthsByDirection: others = [] }) {
      const lists = [all, ...others];
      if (!all) return [[UNDEFINED, ...lists.map(() => UNDEFINED)]];
      const shown = all.slice(0, LENGTHS_SHOWN).map(({ length }) => length);
      const columns = lists.map((list) => {
        const shares = shown.map((length) => list && (list.find((own) => own.length === length)?.share ?? 0));
        return [
          ...shares,
          list &&
            Math.max(
              0,
              shares.reduce((rest: number, share) => rest - Number(share), 1),
            ),
        ];
      });
      const hasLonger = columns.some((shares) => Number(shares.at(-1)) > 1e-8);
      return [...shown, ...(hasLonger ? ["longer"] : [])].map((length, i) => [
        `${length}`,
        ...columns.map((shares) => fixed(shares[i], 8)),
      ]);
    },
  };
}

/** The table, and one for each thing observed. Those repeat its `leading` columns, which say which point it is. */
export function withObservations({ head, rows }: Table, points: readonly Observations[], leading: number): Table[] {
  const parts = [numbersPart, profilePart, lengthsPart].flatMap((part) => part(points[0] ?? {}) ?? []);
  return [
    { head, rows },
    ...parts.map((part) => ({
      head: [...head.slice(0, leading), ...part.head],
      rows: points.flatMap((point, i) => part.rowsOf(point).map((cells) => [...rows[i].slice(0, leading), ...cells])),
    })),
  ];
}
