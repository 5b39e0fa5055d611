// Figure 1: a strip of width 3, and the two rings of edges that one row of sites joins.

import type { Rod } from "../studies/sample.js";
import { ROD_COLOURS, rodTrack } from "./sample-svg.js";

const WIDTH = 3;
const ROWS = 5;
const UNIT = 110;

function rod(direction: Rod["direction"], row: number, column: number, length: number): Rod {
  return { direction, row, column, length, entersBefore: false, leavesAfter: false };
}

/** An illustration, not a sample. */
export const DRAWN_RODS: readonly Rod[] = [rod("x", 0, 0, 4), rod("y", 1, 2, 2), rod("y", 2, 2, 3), rod("y", 0, 2, 2)];

export function stripDrawing(): string {
  const at = (around: number, row: number): [number, number] => [
    60 + UNIT * (around + 0.25),
    40 + (UNIT * (ROWS - 0.5 - row)) / 2,
  ];
  const segment = (a: [number, number], b: [number, number]): string => `M${a.join(" ")}L${b.join(" ")}`;
  const [left, top] = at(-0.25, ROWS - 0.5);
  const [right, bottom] = at(WIDTH - 0.25, -0.5);
  let [edges, sites] = ["", ""];
  for (let row = -1; row < ROWS; row++) {
    for (let column = -3; column <= WIDTH; column++) {
      const around = column + row / 2;
      edges +=
        segment(at(around, row), at(around + 0.5, row + 1)) + segment(at(around, row), at(around - 0.5, row + 1));
      sites += `<circle cx="${at(around, row)[0]}" cy="${at(around, row)[1]}" r="5"/>`;
    }
  }
  const rods = DRAWN_RODS.flatMap((each) => {
    const [start, step] = rodTrack(each);
    const last = each.length - 1;
    return [-WIDTH, 0].map((turn) => {
      const path = segment(at(start + turn, each.row), at(start + turn + step * last, each.row + last));
      return `<path d="${path}" stroke="${ROD_COLOURS[each.direction]}"/>`;
    });
  });
  const cut = (row: number, label: string): string => {
    const y = at(0, row)[1];
    return `<path d="M${left - 14} ${y}H${right + 14}" stroke="currentColor" stroke-dasharray="6 4"/><text x="${right + 22}" y="${y + 5}">${label}</text>`;
  };
  const key = (direction: Rod["direction"], y: number): string =>
    `<path d="M${right + 30} ${y}h30" stroke="${ROD_COLOURS[direction]}" stroke-width="14" stroke-linecap="round"/><text x="${right + 76}" y="${y + 5}"><tspan font-style="italic">${direction}</tspan> rod</text>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="620" height="370" viewBox="0 0 620 370" role="img" aria-label="A strip of width 3" font-family="Helvetica, Arial, sans-serif" font-size="14" fill="currentColor">
<clipPath id="strip"><rect x="${left}" y="${top}" width="${right - left}" height="${bottom - top}"/></clipPath>
<g clip-path="url(#strip)"><path d="${edges}" stroke="#aaa" fill="none"/><g stroke-width="20" stroke-linecap="round">${rods.join("")}</g>${sites}</g>
<path d="M${left} ${top}V${bottom}M${right} ${top}V${bottom}" stroke="#888" stroke-dasharray="2 4"/>
${cut(1.5, "state before the row")}${cut(2.5, "state after it")}${key("x", 58)}${key("y", 86)}
<text x="${(left + right) / 2}" y="${bottom + 28}" text-anchor="middle"><tspan font-style="italic">L</tspan> = 3 sites in a row; the dotted sides are joined</text>
</svg>
`;
}
