// The endless lattice along the slider's parameter: its coverage, its order, and its crystals.

import { listed } from "../../common/spelling.js";
import { bulkCharts, crystalPictures, type Drawn } from "../../report/bulk-charts.js";
import { bulkCsv } from "../../report/bulk-views.js";
import { BLUE, type Chart, GREEN, GREY, RED, type Series } from "../../report/chart.js";
import { symbolOf } from "../../report/notation.js";
import type { Estimate } from "../../scaling/extrapolate.js";
import { values } from "../../studies/options/values.js";
import { chartPanel, find, picture } from "../dom.js";
import { Panel } from "../panel.js";
import { MOST_EFFORT, type Settings } from "../settings.js";
import type { Subject } from "../subject.js";
import { rangeOf, type Scale, scaleOf } from "./scale.js";

const POINTS = 19;
/** Enough for a picture. */
const TOLERANCE = 1e-3;
/** A share with a wider bar does not tell the curve's shape. */
const WIDEST_BAR = 0.05;
/** A closer look takes so many times the effort. */
const CLOSER = 4;
const COLOURS = { coverage: [BLUE, GREY], order: [RED, GREEN] };

function endlessChart(result: Drawn, vary: string, { low, high, log }: Scale, value: number): Chart {
  const series = (["coverage", "order"] as const).flatMap((panel) =>
    bulkCharts(result, [panel]).map(
      ({ series: [own], y }, i): Series => ({ ...own, name: y.label, colour: COLOURS[panel][Math.min(i, 1)] }),
    ),
  );
  const here: Series = {
    name: "you are here",
    points: [0, 1].map((y) => ({ x: value, y })),
    style: "dashed",
    colour: GREY,
  };
  return {
    title: `The endless lattice against ${vary}`,
    x: { label: symbolOf(vary), domain: [low, high], log },
    y: { label: "share of the sites", domain: [0, 1] },
    series: [...series.map((own, variant) => ({ ...own, variant })), here],
  };
}

function isVague(share: Estimate | null): boolean {
  return (share?.error ?? Infinity) > WIDEST_BAR;
}

/** What the chart lacks, and where. */
function gapsOf({ points, failures }: Drawn, vary: string): string[] {
  const lacks: [string, { parameters: Record<string, number> }[]][] = [
    ["no method could vouch for a result", failures],
    ["the order is not known", points.filter((own) => [own.orderParameter, own.crystalOrder].some(isVague))],
    ["an occupancy is not known", points.filter(({ occupancy }) => Object.values(occupancy).some(isVague))],
  ];
  return lacks.flatMap(([lack, own]) => {
    const places = own.map(({ parameters }) => String(Number(parameters[vary].toPrecision(3))));
    return own.length ? `with this effort, ${lack} at ${vary} = ${listed(places)}` : [];
  });
}

export function endlessView(settings: Settings, subject: Subject): void {
  const show = chartPanel(find("#isotherm"));
  const [start, closer] = ["#solve-endless", "#endless-closer"].map((selector) => find<HTMLButtonElement>(selector));
  let result: Drawn = { points: [], failures: [] };
  const redraw = (): void => {
    const { model, vary, parameters } = subject;
    const isShown = model && vary && result.points.length > 0;
    show(isShown ? endlessChart(result, vary, scaleOf(model, vary), parameters[vary]) : undefined);
  };
  const panel = new Panel(settings, {
    selector: "#endless",
    name: "the endless lattice's chart",
    buttons: [start, closer],
    inputs: () => subject.path && [subject.path, settings.values.bulkEffort],
    clear: () => {
      [result, closer.hidden] = [{ points: [], failures: [] }, true];
      find("#crystals").replaceChildren();
      redraw();
    },
  });
  const solve = async (): Promise<void> => {
    const { model, path } = subject;
    if (!model || !path) return;
    const { vary } = path;
    const effort = settings.values.bulkEffort;
    const range = rangeOf(scaleOf(model, vary), POINTS);
    const set = { ...path.set, [vary]: values(range, vary, () => undefined) };
    const whole = await panel.run("endless", { model: path.model, set, tolerance: TOLERANCE, effort }, (point) => {
      result.points.push(point);
      redraw();
    });
    if (!whole) return;
    result = whole;
    redraw();
    find("#crystals").replaceChildren(...crystalPictures(whole).map(({ svg }) => picture(svg)));
    const warnings = gapsOf(whole, vary);
    closer.hidden = warnings.length === 0 || CLOSER * effort > MOST_EFFORT;
    panel.offer({
      warnings,
      commands: [
        `bulk ${subject.flags(vary)} --set ${vary}=${range} --tolerance ${TOLERANCE} --effort ${effort} --csv`,
      ],
      files: { ...subject.files, "bulk.csv": () => bulkCsv(whole) },
    });
  };
  start.addEventListener("click", solve);
  closer.addEventListener("click", () => {
    settings.set({ bulkEffort: CLOSER * settings.values.bulkEffort });
    void solve();
  });
  settings.watch(["set"], redraw);
}
