// A chart of a script's own results.

import { dirname } from "node:path";
import { InputError } from "../common/errors.js";
import { STUDIES } from "../library/studies.js";
import type { Study, Traced } from "../library/study.js";
import { type Chart, chartCsv, nthOf, type Series } from "../report/chart.js";
import { snapshot } from "../studies/options/option.js";
import { makeFolder, writeWhole } from "./files.js";

export interface Figure extends Omit<Chart, "series"> {
  /** By default, joined markers in colours that run from the first series to the last. */
  series: (Pick<Series, "name" | "points"> & Partial<Series>)[];
}

const EXAMPLE =
  'as in saveFigure("name", {title: "…", x: {label: "z"}, y: {label: "ρ"}, series: [{name: "L = 8", points: [{x: 1, y: 0.2}]}]})';

/** Scripts are not type-checked. */
function checkFigure(stem: unknown, figure: Partial<Figure> | undefined): void {
  const { title, x, y, series } = figure ?? {};
  const isPoint = (point: { x?: unknown; y?: unknown } | null): boolean =>
    typeof point?.x === "number" && (typeof point.y === "number" || point.y === null);
  const needs: [string, () => boolean][] = [
    ["a file name first", () => typeof stem === "string"],
    ["a title", () => typeof title === "string"],
    ["a label for x and for y", () => typeof x?.label === "string" && typeof y?.label === "string"],
    ["a list of series", () => Array.isArray(series)],
    ["a name for each series", () => Boolean(series?.every((own) => typeof own?.name === "string"))],
    [
      "a list of points {x, y} in each series",
      () => Boolean(series?.every(({ points }) => Array.isArray(points) && points.every(isPoint))),
    ],
  ];
  const missing = needs.find(([, holds]) => !holds());
  if (missing) throw new InputError(`saveFigure needs ${missing[0]}, ${EXAMPLE}`);
}

/** Writes `name`.svg, and its numbers as `name`.csv. The name may have either ending already. */
export async function saveFigure(name: string, given: Figure): Promise<void> {
  checkFigure(name, given);
  const stem = name.replace(/\.(svg|csv)$/i, "");
  if (/\.(png|jpe?g|pdf|eps)$/i.test(stem))
    throw new InputError(`saveFigure writes SVG and CSV only, and ${name} is named for another format`);
  const figure = snapshot(given) as Figure;
  const series = figure.series.map(
    (own, i, all): Series => ({ ...nthOf(i, all.length), ...(own.colour && { variant: 0 }), ...own }),
  );
  const chart = { ...figure, series };
  makeFolder(dirname(stem));
  writeWhole(`${stem}.csv`, chartCsv(chart));
  writeWhole(`${stem}.svg`, (await import("./render.js")).chartsSvg([chart]));
}

/** The SVG that the study's command draws with `--plot`. The result may have been saved as JSON and read again. */
export async function figureSvg(result: Traced<object>): Promise<string> {
  const study = Object.entries<Pick<Study, "views">>(STUDIES as never).find(([name]) => name === result?.study)?.[1];
  if (!study || !result.provenance)
    throw new InputError("figureSvg takes the result of a study, as in figureSvg(await critical())");
  const { charts, text } = study.views(result);
  // A sample's text is its picture.
  return charts ? (await import("./render.js")).chartsSvg(charts()) : text()[0];
}
