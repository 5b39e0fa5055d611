// The report that holds our results against the paper's, as one HTML page that needs no other file.

import { describeBackend } from "../../backends/backend.js";
import type { Stamp } from "../../engine/engine.js";
import { csv } from "../../report/csv.js";
import { digits, escapeMarkup, fixed, type Table, UNDEFINED, withError } from "../../report/format.js";
import { betheFullPacking } from "../bethe.js";
import { isingPoint } from "../ising.js";
import type { PaperData } from "../studies/paper.js";
import { CITATION, PUBLISHED, TABLE_ONE } from "./published.js";
import { crossingTable, lineTable } from "./tables.js";

export const PAGE_TITLE = "Polydisperse rods on the square lattice: the paper, recomputed";

export interface Plate {
  number: number;
  title: string;
  caption: string;
  svg: string;
}

export function comparisonTable({ fullPacking, rounded, ising, scans }: PaperData): Table {
  const { critical, amplitude } = fullPacking.paperAnalysis;
  const seconds = scans.filter(({ transitions }) => transitions.length > 1).length;
  return {
    head: ["quantity", "paper", "paper's procedure, our data", "our extrapolation"],
    rows: [
      ["r_c at full packing", PUBLISHED.critical, fixed(critical, 5), withError(fullPacking.critical)],
      ["amplitude a", PUBLISHED.amplitude, fixed(amplitude, 4), UNDEFINED],
      [
        "⟨k⟩ at full packing",
        PUBLISHED.meanRodLength,
        `${fixed(rounded.meanRodLength, 5)} at r = ${rounded.r}`,
        withError(fullPacking.meanRodLength),
      ],
      ["central charge c", PUBLISHED.centralCharge, UNDEFINED, withError(fullPacking.centralCharge)],
      ["exponent η", PUBLISHED.eta, UNDEFINED, withError(fullPacking.eta)],
      ["exponent ν", PUBLISHED.nu, UNDEFINED, withError(fullPacking.nu)],
      [
        "zi at the Ising point",
        `1 + √2 = ${isingPoint.zi.toFixed(8)}`,
        fixed(ising.paperAnalysis.critical, 5),
        withError(ising.critical),
      ],
      [
        "second transition",
        "none",
        UNDEFINED,
        seconds ? `on ${seconds} of ${scans.length} paths` : `none on ${scans.length} paths`,
      ],
    ],
  };
}

/** The same, with our extrapolations as numbers too. */
export function comparisonCsv(data: PaperData): string {
  const { head, rows } = comparisonTable(data);
  const { critical, meanRodLength, centralCharge, eta, nu } = data.fullPacking;
  const limits = [critical, undefined, meanRodLength, centralCharge, eta, nu, data.ising.critical];
  return csv(
    [...head, "value", "error"],
    rows.map((row, i) => [...row, limits[i]?.value, limits[i]?.error]),
  );
}

export function tableOne({ sizes }: PaperData): Table {
  const columns = ["states N_s", "N_l", "f", "N_l (full packing)", "f (full packing)"];
  return {
    head: ["L", ...columns, "against the paper"],
    rows: sizes.map(({ general, fullPacking }) => {
      const cells = [
        `${general.states}`,
        ...[general, fullPacking].flatMap(({ storage, fraction }) => [`${storage}`, digits(fraction, 4)]),
      ];
      const faults = TABLE_ONE[general.width]?.flatMap((printed, i) =>
        printed === null || printed === cells[i] ? [] : `${printed} for ${columns[i]}`,
      );
      return [
        `${general.width}`,
        ...cells,
        !faults ? "not in it" : faults.length ? `differs: it prints ${faults.join(", ")}` : "equal",
      ];
    }),
  };
}

function scansTable({ scans }: PaperData): Table {
  return {
    head: ["path", "samples resolved", "their range", "widest strip", "transitions", "between"],
    rows: scans.map(({ ze, samples, widths, transitions }) => {
      const resolved = samples.filter(({ phase }) => phase !== "unresolved").map(({ value }) => digits(value, 3));
      return [
        ze === null ? "r at full packing" : `zi at ze = ${ze}`,
        `${resolved.length} of ${samples.length}`,
        `${resolved[0]} to ${resolved.at(-1)}`,
        `${widths[1]}`,
        `${transitions.length}`,
        transitions.map(({ from, to }) => `${digits(from, 3)} and ${digits(to, 3)}`).join("; "),
      ];
    }),
  };
}

/** Sets the subscripts and italics that plain text spells out. */
function typeset(text: string): string {
  return escapeMarkup(text)
    .replace(/\bz([ie])(?:_(c))?\b/g, (_, index, critical) => `<i>z</i><sub>${index}${critical ? ",c" : ""}</sub>`)
    .replace(/\b([rN])_([csl])\b/g, "<i>$1</i><sub>$2</sub>")
    .replaceAll("L^x₁", "<i>L</i><sup><i>x</i>₁</sup>");
}

function table({ head, rows }: Table): string {
  const row = (cells: readonly string[], tag: string): string =>
    `<tr>${cells.map((cell) => `<${tag}>${typeset(cell)}</${tag}>`).join("")}</tr>`;
  return `<div class="table"><table><thead>${row(head, "th")}</thead><tbody>\n${rows.map((cells) => row(cells, "td")).join("\n")}\n</tbody></table></div>`;
}

function figures(plates: readonly Plate[], first: number, last: number): string {
  const figure = ({ number, title, caption, svg }: Plate): string =>
    `<figure id="figure-${number}">${svg}<figcaption><b>Figure ${number}. ${typeset(title)}.</b> ${typeset(caption)}</figcaption></figure>`;
  return `<div class="figures">\n${plates
    .filter(({ number }) => first <= number && number <= last)
    .map(figure)
    .join("\n")}\n</div>`;
}

const STYLE = `body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 80rem; margin: 2rem auto; padding: 0 1rem }
p { max-width: 48rem } h2 { margin-top: 2.5rem }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(30rem, 100%), 1fr)); gap: 2rem }
figure { margin: 0; break-inside: avoid } figure svg { max-width: 100%; height: auto } figcaption { font-size: 0.9rem }
.table { overflow-x: auto; margin: 1.5rem 0 } table { border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap }
th, td { padding: 0.2rem 1.2rem 0.2rem 0; text-align: left; border-bottom: 1px solid #ddd }`;

export function paperPage(data: PaperData & Stamp, plates: readonly Plate[]): string {
  const span = (widths: readonly number[]): string => `${widths[0]} to ${widths[widths.length - 1]}`;
  const bethe = betheFullPacking();
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${PAGE_TITLE}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>Polydisperse rods on the square lattice</h1>
<p>The table and figures of ${escapeMarkup(CITATION)}, recomputed by polyrods ${data.version} on
${escapeMarkup(describeBackend(data.backend))}. Widths run from ${span(data.fullPacking.widths)} at full packing, and from
${span(data.ising.widths)} along the critical line. Figures carry the paper's numbers.</p>
<h2>The paper's numbers beside ours</h2>
${table(comparisonTable(data))}
<p>The paper evaluates ⟨k⟩ at its rounded <i>r</i><sub>c</sub>, which accounts for the small difference from our value. The amplitude
depends on the width that a crossing is assigned to, which the paper leaves open; here it is L + ½. On the Bethe lattice
<i>r</i><sub>c</sub> = ${fixed(bethe.r, 5)} and ⟨k⟩ = ${fixed(bethe.meanRodLength, 5)}.</p>
<p>Our extrapolations assume the Ising class. They are fits in whole powers of 1/L, which start at the third for a critical point, at
the second for c and η, and at the first for ν and the densities. So c, η and ν test that assumption for consistency, and do not prove
it. Each bar is the spread of fits of neighbouring orders, with the rounding errors that they magnify.</p>
<p>Three of the paper's formulas are corrected. Its Eq. 16 is printed as an estimate of ν, but gives 1/ν, so we plot its inverse. Its
Eq. 12 lacks the minus sign of c. Its text gives the Ising line as <i>z</i><sub>e</sub> = 2 <i>z</i><sub>i</sub>², where it is
<i>z</i><sub>i</sub> = 2 <i>z</i><sub>e</sub>².</p>
<h2>The transfer matrix</h2>
${figures(plates, 1, 1)}
<p><b>Table I.</b> <i>N</i><sub>l</sub> counts the nonzero entries and one word for each row, and f is the share of entries that are not zero.</p>
${table(tableOne(data))}
<h2>Full packing</h2>
${figures(plates, 2, 8)}
${table(crossingTable(data.fullPacking))}
<h2>Finite activities</h2>
${figures(plates, 9, 15)}
<p>At small <i>z</i><sub>e</sub> the mean rod is longer than the widest strip, and the bars are widened for that. A dash stands for a
limit that the strips do not bound.</p>
${table(lineTable(data.line))}
<h2>The search for a second transition</h2>
<p>L/ξ grows with L in the isotropic phase, and falls in the nematic one. A sample counts only where several widths show that trend
clear of rounding and of the drift of their crossings, so the search covers the range of the resolved samples. Deeper in
the nematic phase the gap is lost in rounding. The paths reach from
the dimer limit to a lattice that is all but full of long rods.</p>
${table(scansTable(data))}
</body>
</html>
`;
}
