// The studies' results as tables, for the terminal, the report and the demo alike.

import { criticalPointText } from "../../report/critical-tables.js";
import { limitColumns } from "../../report/csv.js";
import { digits, fixed, known, lengthText, type Table, UNDEFINED, withError } from "../../report/format.js";
import { ACTIVITIES } from "../points.js";
import type { SpectrumPoint } from "../solve/result.js";
import type { CriticalPoint, LinePoint } from "../studies/critical.js";
import type { Quantity } from "../studies/critical-estimates.js";
import type { Scan } from "../studies/scan.js";
import { PUBLISHED } from "./published.js";

export function activitiesIn(points: readonly object[]): string[] {
  return ACTIVITIES.filter((name) => points.some((point) => name in point));
}

export function spectrumTable(points: readonly (SpectrumPoint & { momentum?: number | null })[]): Table {
  const activities = activitiesIn(points);
  return {
    head: ["L", ...activities, "λ1", "λ2", "sector", "φ", "ξ", "ρ", "ρe", "⟨k⟩", "residual", "products"],
    rows: points.map((point) => [
      `${point.width}`,
      ...activities.map((name) => `${Reflect.get(point, name) ?? UNDEFINED}`),
      digits(point.lambda1, 12),
      known(point.lambda2, 1e-13 * point.lambda1, 12),
      point.momentum ? `k = ${point.momentum}` : (point.lambda2Sector ?? UNDEFINED),
      fixed(point.freeEnergy, 12),
      lengthText(point, 10),
      fixed(point.density, 8),
      fixed(point.endpointDensity, 8),
      digits(point.meanRodLength, Number(point.endpointDensity) > 1e-4 ? 8 : 6),
      point.residual.toExponential(0),
      `${point.products}`,
    ]),
  };
}

export function controlName({ ze }: { ze: number | null }): string {
  return ze === null ? "r" : "zi";
}

/** The crossing, c and ν belong to a width and the next. The estimates are taken at the extrapolated critical point. */
export function crossingTable({ vary, estimates, crossings }: CriticalPoint): Table {
  return {
    head: ["L", "⟨k⟩", "η", "pair", `crossing ${vary}`, "c", "ν"],
    rows: estimates.map(({ width, meanRodLength, eta, centralCharge, nu }) => {
      const crossing = crossings.find(({ widths }) => widths[0] === width);
      const paired = crossing
        ? [crossing.widths.join(", "), known(crossing.value, crossing.error, 12)]
        : [UNDEFINED, UNDEFINED];
      return [`${width}`, fixed(meanRodLength, 6), fixed(eta, 6), ...paired, fixed(centralCharge, 6), fixed(nu, 6)];
    }),
  };
}

/** A record for each crossing, with what its two widths give, and the limits. */
export function crossingRecords(result: CriticalPoint): object[] {
  const { crossings, estimates, warnings } = result;
  const names = Object.keys(estimates[0]).filter((name) => name !== "width") as Quantity[];
  const limits = limitColumns(result, ["critical", ...names]);
  return crossings.map((crossing) => {
    const [narrow, wide] = estimates.filter(({ width }) => crossing.widths.includes(width));
    // A model's search gives the exponents at each crossing itself.
    const own = names
      .filter((name) => !(name in crossing))
      .map((name) => [name, name === "centralCharge" || name === "nu" ? narrow[name] : [narrow[name], wide[name]]]);
    return { ...crossing, ...Object.fromEntries(own), ...limits, warnings };
  });
}

export function limitTable(result: CriticalPoint): Table {
  const full = result.vary === "r";
  const { critical, meanRodLength } = result.paperAnalysis;
  const rows = [
    [
      `${result.vary}_c`,
      criticalPointText(result),
      digits(critical, full ? 5 : 6),
      full ? PUBLISHED.critical : UNDEFINED,
    ],
    ["⟨k⟩", withError(result.meanRodLength), fixed(meanRodLength, 4), full ? PUBLISHED.meanRodLength : UNDEFINED],
    ["c", withError(result.centralCharge), UNDEFINED, `${PUBLISHED.centralCharge} (Ising)`],
    ["η", withError(result.eta), UNDEFINED, `${PUBLISHED.eta} (Ising)`],
    ["ν", withError(result.nu), UNDEFINED, `${PUBLISHED.nu} (Ising)`],
  ];
  if (!full) rows.splice(1, 0, ["ρ", withError(result.density), UNDEFINED, UNDEFINED]);
  return { head: ["L → ∞", "polyrods", "paper's fit", "paper"], rows };
}

export function lineTable(points: readonly LinePoint[]): Table {
  return {
    head: ["ze", "zi_c", "Bethe zi_c", "ρ", "⟨k⟩", "c", "η", "ν"],
    rows: points.map((point) => [
      `${Number(point.ze.toPrecision(8))}`,
      criticalPointText(point),
      digits(point.bethe.zi, 7),
      ...[point.density, point.meanRodLength, point.centralCharge, point.eta, point.nu].map(withError),
    ]),
  };
}

/** Runs of samples in one phase. */
export function scanTable(scan: Scan): Table {
  const runs: { from: number; to: number; phase: string; count: number }[] = [];
  for (const { value, phase } of scan.samples) {
    const last = runs.at(-1);
    if (last?.phase === phase) Object.assign(last, { to: value, count: last.count + 1 });
    else runs.push({ from: value, to: value, phase, count: 1 });
  }
  return {
    head: [`from ${controlName(scan)}`, "to", "samples", "phase"],
    rows: runs.map(({ from, to, count, phase }) => [`${from}`, `${to}`, `${count}`, phase]),
  };
}
