// A chart of a script's own results.

import { dirname } from "node:path";
import { type Chart, chartCsv, nthOf, type Series } from "../report/chart.js";
import { makeFolder, writeWhole } from "./files.js";

export interface Figure extends Omit<Chart, "series"> {
  /** By default, joined markers in colours that run from the first series to the last. */
  series: (Pick<Series, "name" | "points"> & Partial<Series>)[];
}

/** Writes `stem`.svg, and its numbers as `stem`.csv. */
export async function saveFigure(stem: string, figure: Figure): Promise<void> {
  const series = figure.series.map(
    (own, i, all): Series => ({ ...nthOf(i, all.length), ...(own.colour && { variant: 0 }), ...own }),
  );
  const chart = { ...figure, series };
  makeFolder(dirname(stem));
  writeWhole(`${stem}.csv`, chartCsv(chart));
  writeWhole(`${stem}.svg`, (await import("./render.js")).chartsSvg([chart]));
}
