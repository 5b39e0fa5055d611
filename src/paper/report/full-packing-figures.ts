// Figures 2 to 8 of the paper: the limit of full packing.

import { BLUE, type Chart, guide, INK, RED, type Series } from "../../report/chart.js";
import type { Limit } from "../../scaling/extrapolate.js";
import { isingClass } from "../ising.js";
import { type Quantity, termsOf } from "../studies/critical-estimates.js";
import type { PaperData } from "../studies/paper.js";

export interface Figure extends Chart {
  /** As in the paper. */
  number: number;
  slug: string;
  caption: string;
}

function inverse(name: string, terms: readonly { x: number; y: number }[]): Series {
  return { name, points: terms.map(({ x, y }) => ({ x: 1 / x, y })), style: "joined", colour: INK };
}

function extrapolated({ value, error }: Limit): Series {
  return {
    name: "extrapolated",
    points: value === null ? [] : [{ x: 0, y: value, error }],
    style: "ring",
    colour: RED,
  };
}

export function fullPackingFigures({ fullPacking: result }: PaperData): Figure[] {
  const { threePointFits, twoPointFits, amplitude } = result.paperAnalysis;
  const upTo = (narrowest: number): [number, number] => [0, 1 / narrowest];
  const crossings = result.crossings.map((crossing) => ({
    x: (crossing.widths[0] + crossing.widths[1]) / 2,
    y: crossing.value,
  }));
  const amplitudes = twoPointFits.map(({ x, amplitude: y }) => ({ x, y }));
  const fitted = upTo(twoPointFits[0].x);

  const estimate = (quantity: Quantity, label: string, ising?: number): Pick<Chart, "x" | "y" | "series"> => {
    const terms = termsOf(result.estimates, quantity);
    const domain = upTo(terms[0].x);
    const paired = terms.length < result.widths.length;
    const series = [inverse(paired ? "pairs of widths" : "strips", terms), extrapolated(result[quantity])];
    if (ising !== undefined) series.push(guide(`Ising, ${ising}`, ising, domain));
    return { x: { label: paired ? "1 / ($L$ + ½)" : "1 / $L$", domain }, y: { label }, series };
  };

  return [
    {
      number: 2,
      slug: "critical-ratio",
      title: "Critical ratio at full packing",
      caption:
        "Where L/ξ of the widths L and L + 1 cross. The first two crossings go against the later trend, and the paper's fits leave them out.",
      x: { label: "1 / ($L$ + ½)", domain: upTo(crossings[0].x) },
      y: { label: "crossing $r$" },
      series: [inverse("crossings", crossings), extrapolated(result.critical)],
    },
    {
      number: 3,
      slug: "shift-exponent",
      title: "Shift exponent at full packing",
      caption: "The exponent of r(L) = r_c + a L^x₁ through three crossings at a time, placed at their mean width.",
      x: { label: "1 / $L$", domain: fitted },
      y: { label: "exponent $x_1$" },
      series: [
        inverse(
          "three-point fits",
          threePointFits.map(({ x, exponent: y }) => ({ x, y })),
        ),
        guide("Ising, −3", -3, fitted),
      ],
    },
    {
      number: 4,
      slug: "shift-amplitude",
      title: "Shift amplitude at full packing",
      caption:
        "The amplitude a through two crossings at a time, with x₁ = −3. The dashed line joins the last two and goes on to infinite width.",
      x: { label: "1 / $L$", domain: fitted },
      y: { label: "amplitude $a$" },
      series: [
        inverse("two-point fits", amplitudes),
        {
          ...inverse("linear extrapolation", [
            { x: Infinity, y: Number(amplitude) },
            ...amplitudes.slice(-2).reverse(),
          ]),
          style: "dashed",
          colour: BLUE,
        },
      ],
    },
    {
      number: 5,
      slug: "rod-length",
      title: "Mean rod length at full packing",
      caption: "Monomers per rod at the critical ratio.",
      ...estimate("meanRodLength", "mean rod length $⟨k⟩$"),
    },
    {
      number: 6,
      slug: "central-charge",
      title: "Central charge at full packing",
      caption: "From the free energies of two widths at the critical ratio.",
      ...estimate("centralCharge", "central charge $c$", isingClass.centralCharge),
    },
    {
      number: 7,
      slug: "eta",
      title: "Exponent η at full packing",
      caption: "From the amplitude of 1/ξ at the critical ratio.",
      ...estimate("eta", "exponent $η$", isingClass.eta),
    },
    {
      number: 8,
      slug: "nu",
      title: "Exponent ν at full packing",
      caption: "From the slopes of ξ of two widths at the critical ratio, by the paper's Eq. 16 read as 1/ν.",
      ...estimate("nu", "exponent $ν$", isingClass.nu),
    },
  ];
}
