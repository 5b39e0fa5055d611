// What the scripts share: their flags, and a few lines of arithmetic.
//
//   --wider N   N more widths on every strip, or fewer if N is negative (write --wider=-2)
//   --out DIR   where the figures and their CSV go; open-problems by default
//   --values DIR   where the values go that the paper's report draws; src/paper/report holds those in use

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { phases, saveFigure, spectrum } from "polyrods";

const { values: flags } = parseArgs({
  options: {
    wider: { type: "string", default: "0" },
    out: { type: "string", default: "open-problems" },
    values: { type: "string" },
  },
});
const wider = Number(flags.wider);
if (!Number.isInteger(wider)) throw new Error(`--wider takes a whole number, not ${flags.wider}`);

/** Far narrower strips ask for a quick trial, so the scripts then cut their other work short too. */
export const isBrief = wider < -4;

/** From `first` to `last`, moved by --wider, and never fewer than two. */
export function widths(first, last, step = 1) {
  return Array.from({ length: Math.max(2, (last - first) / step + 1 + wider) }, (_, i) => first + i * step);
}

export function save(name, figure) {
  return saveFigure(join(flags.out, name), figure);
}

/** Each point is `{length, density}`. Six digits are far more than their bars leave. */
export function saveValues(name, points) {
  const folder = flags.values ?? flags.out;
  mkdirSync(folder, { recursive: true });
  const rounded = (_, own) => (typeof own === "number" ? Number(own.toPrecision(6)) : own);
  writeFileSync(join(folder, `${name}.json`), `${JSON.stringify(points, rounded, 2)}\n`);
}

export function shown({ value, error }) {
  if (error === null) return value === null ? "–" : `${value.toPrecision(4)} (no bar)`;
  const places = Math.min(12, Math.max(0, 1 - Math.floor(Math.log10(error))));
  return `${value.toFixed(places)} ± ${(Math.ceil(error * 10 ** places) / 10 ** places).toFixed(places)}`;
}

/** The limit, or where the strips give none, their last crossing. */
export function place({ critical, crossings }) {
  return critical.value ?? crossings.at(-1).value;
}

export function report(title, result) {
  const { vary, critical, centralCharge, eta, nu, crossings, classes, warnings } = result;
  console.log(
    `${title}: ${vary} = ${shown(critical)}, c = ${shown(centralCharge)}, η = ${shown(eta)}, ν = ${shown(nu)}`,
  );
  const last = crossings.slice(-3).map((own) => `${own.value.toPrecision(6)} (${own.widths})`);
  console.log(`  last crossings ${last.join(", ")}; classes within the bars: ${classes.join(", ") || "none"}`);
  for (const warning of warnings) console.log(`  warning: ${warning}`);
}

/** What `phases` finds, unless the run is only a trial. */
export async function reportPhases(options) {
  if (isBrief) return;
  const { transitions, regions } = await phases(options);
  for (const transition of transitions) {
    const densities = transition.coexisting?.map(({ occupancy }) => shown(Object.values(occupancy).at(-1))) ?? [];
    console.log(
      `  phases: ${[shown(transition), transition.order, `by ${transition.method}`, ...densities].join(", ")}`,
    );
  }
  console.log(`  regions: ${regions.map(({ kind, to }) => `${kind} up to ${to.toPrecision(3)}`).join(", ")}`);
}

/** A line's points, with the parameter `x` across. */
export function linePoints({ points, failures }, x) {
  for (const { parameters, message } of failures) console.log(`${x} = ${parameters[x]}: ${message}`);
  return points.map((point) => ({ x: point.parameters[x], y: place(point), error: point.critical.error }));
}

/** ∂(−φ)/∂ ln `name`: how many factors of that parameter a site has on average. */
export async function perSite(model, width, set, name) {
  const { points } = await spectrum({ model, width, momentum: 0, set, response: name });
  return points[0].response[name].first;
}

/**
 * `measure(width, parameters)` on the widest strip, at a critical point. The bar is twice its change since half that
 * width, which covers a correction as slow as L^−0.6, plus its change across the point's own bar.
 */
export async function atCritical(result, measure) {
  const { vary, parameters, critical, widths: all } = result;
  const at = (width, shift) => measure(width, { ...parameters, [vary]: place(result) + shift });
  const widest = all.at(-1);
  const value = await at(widest, 0);
  const half = all.findLast((width) => 2 * width <= widest);
  if (critical.error === null || !half) return { value, error: null };
  return {
    value,
    error: 2 * Math.abs(value - (await at(half, 0))) + Math.abs(value - (await at(widest, critical.error))),
  };
}
