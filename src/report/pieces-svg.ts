// A model's configuration, unrolled: the strip runs from left to right, and its top edge joins its bottom edge.

import { GEOMETRIES, type Offset, reached, rowOf } from "../model/lattice.js";
import { describeParameters } from "../model/parameters.js";
import type { ModelSample, Piece } from "../studies/sample.js";
import { escapeMarkup } from "./format.js";

/** Okabe and Ito's colours, which stay apart for colour-blind eyes. */
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#555555"];
const PALE = "#e4e4e4";
/** Pixels per lattice step. */
const SCALE = 20;
const LEGEND_LINE = 1;

export function kindColours(kinds: readonly string[]): string[] {
  const filled = kinds.filter((kind) => kind !== "vacancy");
  return kinds.map((kind) => (filled.includes(kind) ? COLOURS[filled.indexOf(kind) % COLOURS.length] : PALE));
}

/** A cell of a piece, and the steps to its neighbours in that piece. Both are distances along the strip, and round it. */
export interface Joint {
  at: Offset;
  links: Offset[];
}

export function jointsOf({ lattice, strip, point: { width } }: ModelSample, { cells }: Piece): Joint[] {
  const geometry = GEOMETRIES[lattice][strip];
  const { sites, directions, skew, spacing } = geometry;
  const steps = directions.flatMap(([a, b]): Offset[] => [
    [a, b],
    [-a, -b],
  ]);
  /** Along the strip, and round it in columns. */
  const position = ([column, line]: Offset): Offset => {
    const row = rowOf(geometry, line);
    return [row * spacing.row + sites[line - row * sites.length].along, column - (skew * row) / 2];
  };
  const wrapped = (column: number): number => ((column % width) + width) % width;
  const own = new Set(cells.map(String));
  return cells.map(([column, line]) => {
    const site = line % sites.length;
    const [along, round] = position([column, line]);
    const links = steps.flatMap((step): Offset[] => {
      const far = reached(geometry, sites[site].at, step);
      if (!far || !own.has(`${wrapped(column + far[0])},${line - site + far[1]}`)) return [];
      const [down, across] = position(far);
      return [[down - sites[site].along, across * spacing.column]];
    });
    return { at: [along, wrapped(round) * spacing.column], links };
  });
}

export function piecesSvg(sample: ModelSample): string {
  const { model, lattice, strip, kinds, point, rows, seed, pieces } = sample;
  const { spacing } = GEOMETRIES[lattice][strip];
  const { width, parameters } = point;
  const short = (x: number): number => Number(x.toFixed(3));
  const paths = kinds.map(() => "");
  for (const piece of pieces) {
    for (const { at, links } of jointsOf(sample, piece)) {
      // Each cell draws its half of each link, so a piece that crosses the seam shows on both sides.
      const halves = links.map(([down, across]) => `l${short(down / 2)} ${short(across / 2)}`);
      paths[kinds.indexOf(piece.kind)] += (halves.length ? halves : ["h0"])
        .map((half) => `M${at.map(short).join(" ")}${half}`)
        .join("");
    }
  }
  const colours = kindColours(kinds);
  const [length, around] = [Math.max(8, rows * spacing.row) + 1, width * spacing.column + 1].map(short);
  const height = around + LEGEND_LINE * (kinds.length + 0.5);
  const at = [`L = ${width}`, ...describeParameters(parameters), `seed ${seed}`].join(", ");
  const legend = kinds.map((kind, i) => {
    const y = short(around + LEGEND_LINE * i);
    return `<circle cy="${y}" r="0.3" fill="${colours[i]}"/><text x="0.6" y="${y}" dy="0.25">${escapeMarkup(kind)}</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${short(SCALE * length)}" height="${short(SCALE * height)}" viewBox="-0.8 -0.8 ${length} ${short(height)}" role="img">
<title>${escapeMarkup(`${model} in equilibrium at ${at}`)}</title>
<g fill="none" stroke-width="0.72" stroke-linecap="round">
${paths.map((path, i) => `<path stroke="${colours[i]}" d="${path}"/>`).join("\n")}
</g>
<g font-family="sans-serif" font-size="0.7">
${legend.join("\n")}
</g>
</svg>
`;
}
