// Figures 9 to 15 of the paper: the critical line at finite activities.

import { logSpaced } from "../../common/range.js";
import { type Axis, type Chart, GREEN, guide, INK, nthOf, RED, type Series } from "../../report/chart.js";
import { bestPlace } from "../../studies/critical/run.js";
import { betheCritical } from "../bethe.js";
import { isingClass } from "../ising.js";
import type { LinePoint } from "../studies/critical.js";
import type { PaperData } from "../studies/paper.js";
import ALL_LENGTHS from "./all-lengths.json" with { type: "json" };
import type { Figure } from "./full-packing-figures.js";
import ONE_LENGTH from "./one-length.json" with { type: "json" };
import { betheSeries, isingSeries } from "./phase-diagram.js";

/** The re-entrance lies below this. */
const SMALL_ZE = 0.2;

type Spot = { x: number; y: number | null | undefined; error?: number | null };

/** The curves bend sharply at small ze, so no straight line joins points there that are further apart than this. */
const LONGEST_JOIN = 0.1;

function curve(line: readonly LinePoint[], at: (point: LinePoint) => Spot): Series["points"] {
  return line.flatMap((point, i) => {
    const { y, ...rest } = at(point);
    const isApart = i > 0 && line[i - 1].ze < SMALL_ZE && point.ze - line[i - 1].ze > LONGEST_JOIN;
    return [...(isApart ? [{ x: rest.x, y: NaN }] : []), { ...rest, y: y ?? NaN }];
  });
}

/** One curve for each name; `at` gives a curve's spot at one point of the line. */
function family(
  line: readonly LinePoint[],
  names: readonly string[],
  at: (point: LinePoint, index: number) => Spot,
): Series[] {
  return names.map((name, index) => ({
    name,
    points: curve(line, (point) => at(point, index)),
    ...nthOf(index, names.length),
  }));
}

function endlessSeries(name: string, stored: typeof ONE_LENGTH, colour: string, variant: number): Series {
  const points = stored.map(({ density, length }) => ({
    x: density.value,
    errorOfX: density.error,
    y: length.value,
    error: length.error,
  }));
  return { name, points, style: "dots", colour, variant };
}

export function lineFigures({ line, fullPacking }: PaperData): Figure[] {
  const { widths, crossings } = line[0];
  const last = line[line.length - 1];
  const top = bestPlace(last);
  const whole: [number, number] = [0, last.ze];
  const x: Axis = { label: "endpoint activity $z_e$", domain: whole };
  const singles = widths.map((width) => `$L$ = ${width}`);
  const pairs = crossings.map((crossing) => `$L$ = ${crossing.widths.join(", ")}`);
  const middles = crossings.slice(1, -1).map(({ widths: [narrow, wide] }) => (narrow + wide) / 2);
  const small = line.filter(({ ze }) => ze <= SMALL_ZE);
  const ours = (points: readonly LinePoint[]): Series["points"] =>
    curve(points, ({ ze, critical }) => ({ x: ze, y: critical.value, error: critical.error }));

  const exponent = (
    quantity: "centralCharge" | "eta" | "nu",
    label: string,
    domain: [number, number],
  ): Pick<Chart, "x" | "y" | "series"> => ({
    x,
    y: { label, domain },
    series: [
      ...family(line, quantity === "eta" ? singles : pairs, ({ ze, estimates }, i) => ({
        x: ze,
        y: Number(estimates[i][quantity]) > 0 ? estimates[i][quantity] : null,
      })),
      guide(`Ising, ${isingClass[quantity]}`, isingClass[quantity], whole),
    ],
  });

  return [
    {
      number: 9,
      slug: "line-shift-exponent",
      title: "Shift exponent along the critical line",
      caption: "The exponent of zi(L) = zi_c + a L^x₁ through three crossings at a time, named by their mean width.",
      x,
      y: { label: "exponent $x_1$", domain: [-3.5, 0] },
      series: [
        ...family(
          line,
          middles.map((width) => `$L$ = ${width}`),
          ({ ze, paperAnalysis }, i) => ({
            x: ze,
            y: paperAnalysis.threePointFits.find((fit) => Math.abs(fit.x - middles[i]) < 0.49)?.exponent,
          }),
        ),
        guide("Ising, −3", -3, whole),
      ],
    },
    {
      number: 10,
      slug: "phase-diagram",
      title: "Phase diagram",
      caption:
        "The nematic phase lies above the critical line. On the dashed line the model is an Ising model, whose critical point is circled.",
      x,
      y: { label: "internal activity $z_i$", domain: [0, Math.ceil(top)] },
      labels: [
        { text: "nematic", x: 0.2 * last.ze, y: 0.8 * top },
        { text: "isotropic", x: 0.75 * last.ze, y: 0.2 * top },
      ],
      series: [
        { name: "square lattice", points: ours(line), style: "joined", colour: INK },
        { name: "first order at $z_e$ = 0", points: [{ x: 0, y: 1 }], style: "dots", colour: INK, variant: 8 },
        betheSeries(last.ze),
        ...isingSeries(last.ze),
      ],
    },
    {
      number: 11,
      slug: "reentrance",
      title: "Re-entrance at small ze",
      caption: small.length
        ? "The critical zi dips below 1 before it rises. Bars are wide where the rods are longer than the strips are wide."
        : `No point was computed at ze up to ${SMALL_ZE}, so only the Bethe lattice is drawn.`,
      x: { ...x, domain: [0, SMALL_ZE] },
      y: { label: "internal activity $z_i$", domain: [0.93, 1.12] },
      series: [
        ...family(small, pairs, (point, i) => ({ x: point.ze, y: point.crossings[i].value })),
        {
          name: "paper's two-point fit",
          points: curve(small, ({ ze, paperAnalysis }) => ({ x: ze, y: paperAnalysis.critical })),
          style: "dashed",
          colour: INK,
        },
        { name: "our extrapolation", points: ours(small), style: "dots", colour: INK },
        betheSeries(SMALL_ZE),
      ],
    },
    {
      number: 12,
      slug: "density-diagram",
      title: "Phase diagram in densities",
      caption:
        "Mean rod length against the covered share of sites, on the critical line. The points with bars are stored values of the endless lattice, which the scripts of the open problems remake. Those for rods of one length stand where the paper has points from Monte Carlo simulations.",
      x: { label: "density $ρ$", domain: [0, 1] },
      y: { label: "mean rod length $⟨k⟩$", domain: [0, 30] },
      series: [
        ...family(line, singles, ({ estimates }, i) => ({ x: estimates[i].density, y: estimates[i].meanRodLength })),
        {
          name: "Bethe lattice",
          points: logSpaced(1e-3, 1e3, 150)
            .map(betheCritical)
            .map((point) => ({ x: point.density, y: point.meanRodLength })),
          style: "line",
          colour: RED,
        },
        endlessSeries("endless lattice", ALL_LENGTHS, INK, 0),
        endlessSeries("one length", ONE_LENGTH, GREEN, 1),
        guide("full packing", fullPacking.meanRodLength.value ?? NaN, [0, 1]),
      ],
    },
    {
      number: 13,
      slug: "line-central-charge",
      title: "Central charge along the critical line",
      caption: "Wider strips approach a step from 0 at ze = 0 to the Ising value.",
      ...exponent("centralCharge", "central charge $c$", [0, 0.55]),
    },
    {
      number: 14,
      slug: "line-eta",
      title: "Exponent η along the critical line",
      caption: "From the amplitude of 1/ξ at the extrapolated critical line.",
      ...exponent("eta", "exponent $η$", [0, 0.28]),
    },
    {
      number: 15,
      slug: "line-nu",
      title: "Exponent ν along the critical line",
      caption:
        "From the slopes of ξ of two widths at the extrapolated critical line, by the paper's Eq. 16 read as 1/ν. So ν falls toward 1 as the strips widen. The paper's caption says that its estimates rise with the width, which is what 1/ν does. At the smallest ze the estimate of 1/ν is negative, and is left out.",
      ...exponent("nu", "exponent $ν$", [0.95, 1.5]),
    },
  ];
}
