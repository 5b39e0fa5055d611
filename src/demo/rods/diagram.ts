// The phase diagram beside the sample: where we are, and a way to go elsewhere.
//
// Its axes hold all activities: the share of the ends runs across, and full packing is the top edge. The verdict and the
// drawn line come from one function, so they cannot disagree.

import { tabulate } from "../../common/range.js";
import { BLUE, INK, RED } from "../../report/chart.js";
import { chartPanel, find, make, onChartClick } from "../dom.js";
import type { Settings, Values } from "../settings.js";
import type { PhaseBoundary } from "./jobs.js";

/** A strip of width L looks critical within a relative distance of about this / L from the critical line. */
const CRITICAL_BAND = 0.7;
/** A click above this height means full packing. */
const PACKED = 0.98;
const LINE_POINTS = 100;

/** Past its last point the line runs on straight, with the slope of full packing. */
function criticalZi({ line, r }: PhaseBoundary, ze: number): number {
  const points = [{ ze: 0, zi: 1 }, ...line];
  const next = points.findIndex((point) => point.ze > ze);
  const before = points[(next < 0 ? points.length : next) - 1];
  return (
    before.zi + (ze - before.ze) * (next < 0 ? 1 / r : (points[next].zi - before.zi) / (points[next].ze - before.ze))
  );
}

export function phaseName(boundary: PhaseBoundary, { mode, r, zi, ze }: Values, width: number): string {
  const order = (mode === "full" ? boundary.r / r : zi / criticalZi(boundary, ze)) - 1;
  if (Math.abs(order) < CRITICAL_BAND / width) return "Near critical: domains span the strip";
  return order > 0 ? "Nematic: one direction wins" : "Isotropic: both directions mix";
}

/** An empty site weighs `vacancy`. */
function spot(zi: number, ze: number, vacancy: number): { x: number; y: number } {
  return { x: ze / (zi + ze), y: (zi + ze) / (vacancy + zi + ze) };
}

/** Returns the function that redraws it. */
export function phaseDiagram(settings: Settings): (boundary: PhaseBoundary, at: Values) => void {
  const container = find("#diagram");
  const holder = make("div", { class: "chart" });
  const show = chartPanel(holder);
  const typed = (value: number): number => Number(Math.min(1000, Math.max(0.01, value)).toPrecision(3));
  onChartClick(container, (x, y) => {
    if (!(x >= 0 && x <= 1 && y >= 0 && y <= 1.05)) return;
    const sum = y / (1 - y);
    settings.set(
      y > PACKED
        ? { mode: "full", r: typed(x / (1 - x)) }
        : { mode: "finite", zi: typed(sum * (1 - x)), ze: typed(sum * x) },
    );
  });
  return (boundary, { mode, r, zi, ze }) => {
    const line = tabulate(LINE_POINTS, (i) => i / (LINE_POINTS - i)).map((own) =>
      spot(criticalZi(boundary, own), own, 1),
    );
    line.push(spot(1, boundary.r, 0));
    // Explore empties the container with its other results, and the chart must not outlive that.
    if (!container.firstChild) container.append(holder);
    show({
      title: "Phase diagram",
      x: { label: "share of the ends, $z_e / (z_i + z_e)$", domain: [0, 1] },
      y: { label: "$(z_i + z_e) / (1 + z_i + z_e)$", domain: [0, 1] },
      series: [
        { name: "nematic", points: [...line, { x: 0, y: 1 }], style: "shade", colour: BLUE },
        { name: "critical line", points: line, style: "line", colour: INK },
        {
          name: "you are here",
          points: [mode === "full" ? spot(1, r, 0) : spot(zi, ze, 1)],
          style: "ring",
          colour: RED,
        },
      ],
      labels: [
        { text: "nematic", x: 0.13, y: 0.86 },
        { text: "isotropic", x: 0.6, y: 0.45 },
      ],
    });
  };
}
