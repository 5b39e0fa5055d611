// The endless lattice along the slider's parameter: its coverage and its order.

import { bulkCharts } from "../../report/bulk-charts.js";
import { bulkCsv } from "../../report/bulk-views.js";
import { BLUE, type Chart, GREY, RED, type Series } from "../../report/chart.js";
import { symbolOf } from "../../report/notation.js";
import type { BulkPoint } from "../../studies/bulk/point.js";
import type { BulkResult } from "../../studies/bulk/study.js";
import { values } from "../../studies/options/values.js";
import { chartPanel, find } from "../dom.js";
import { Runner } from "../runner.js";
import type { Settings } from "../settings.js";
import type { Subject } from "../subject.js";
import { takeawayPanel } from "../takeaway.js";
import { type Scale, scaleOf } from "./scale.js";

const POINTS = 19;
/** Enough for a picture. */
const EFFORT = { tolerance: 1e-4, effort: 0.1 };

function endlessChart(
  result: Pick<BulkResult, "points" | "failures">,
  vary: string,
  { low, high, log }: Scale,
  value: number,
): Chart {
  const charts = bulkCharts(result);
  const series = charts.map(({ series: [own], y }, i): Series => {
    const isOrder = i === charts.length - 1;
    return { ...own, name: y.label, colour: isOrder ? RED : i ? GREY : BLUE, variant: i };
  });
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
    series: [...series, here],
  };
}

export function endlessView(settings: Settings, subject: Subject): void {
  const runner = new Runner("#endless .job");
  const show = chartPanel(find("#isotherm"));
  const offer = takeawayPanel("#endless .takeaway", settings);
  const button = find<HTMLButtonElement>("#solve-endless");
  let result: Pick<BulkResult, "points" | "failures"> = { points: [], failures: [] };
  /** What the points are of. They do not depend on the value of the parameter that they run along. */
  let key = "";

  const redraw = (): void => {
    const { model, vary, parameters } = subject;
    show(
      model && vary && result.points.length
        ? endlessChart(result, vary, scaleOf(model, vary), parameters[vary])
        : undefined,
    );
  };
  button.addEventListener("click", async () => {
    const { model, vary, asked } = subject;
    if (!model || !vary || !asked) return;
    const { low, high, log } = scaleOf(model, vary);
    const range = `${low}..${high}:${POINTS}${log ? ":log" : ""}`;
    const [began, points] = [key, [] as BulkPoint[]];
    [result, button.disabled] = [{ points, failures: [] }, true];
    const set = { ...asked.set, [vary]: values(range, vary, () => undefined) };
    const whole = await runner.run("endless", { model: asked.model, set, ...EFFORT }, (point) => {
      points.push(point);
      redraw();
    });
    if (key !== began) return;
    button.disabled = false;
    if (!whole) return;
    result = whole;
    redraw();
    if (whole.failures.length)
      runner.say(
        `${whole.failures.length} of ${POINTS} points are left out, as no method could vouch for them with this effort.`,
      );
    offer({
      commands: [
        `bulk ${subject.flags(vary)} --set ${vary}=${range} --tolerance ${EFFORT.tolerance} --effort ${EFFORT.effort} --csv`,
      ],
      files: { "bulk.csv": () => bulkCsv(whole) },
    });
  });
  settings.watch(["model", "set", "vary"], () => {
    const { vary, parameters } = subject;
    const now = JSON.stringify([settings.values.model, vary, { ...parameters, [String(vary)]: 0 }]);
    if (now !== key) {
      [key, result, button.disabled] = [now, { points: [], failures: [] }, !vary];
      runner.cancel();
      offer(undefined);
    }
    redraw();
  });
}
