// Correlation lengths, from the channel between two opposite edges.

import { tabulate } from "../common/range.js";
import { noise } from "../linalg/start.js";
import type { Bench } from "./bench.js";
import { emptyChannel } from "./channel.js";
import { solveChannel } from "./channel-space.js";
import { type Environment, gathered, type Layout } from "./environment.js";
import { beside, periodOf } from "./supercell.js";

const PRODUCTS = 24;
/** Decay rates that differ by less than this share count as one. */
const DEGENERATE = 1e-3;

export interface Correlation {
  /** In unit cells. A finite χ makes it too short. */
  length: number;
  /**
   * The distance to the next decay rate, over the first. On the endless lattice the rates form a continuum, so this tells
   * how far the length is from its limit (Rams, Czarnik and Cincio, Phys. Rev. X 8, 041033).
   */
  spacing: number;
}

async function along(
  bench: Bench,
  { cell, edges, dimensions }: Layout,
  environment: Environment,
  side: number,
): Promise<Correlation> {
  const { size } = environment;
  const period = periodOf(cell, side);
  const columns = tabulate(period, (step) => {
    const at = beside(cell, 0, ...tabulate(step, () => side + 1));
    return gathered(environment, [...edges[at][side], ...edges[beside(cell, at, side)][side ^ 2]]);
  });
  const moduli = await solveChannel(bench, {
    channel: emptyChannel(dimensions[side]),
    size,
    columns,
    start: Float64Array.from(tabulate(size * size, noise)),
    patience: PRODUCTS,
    inspect: ({ pairs }) => pairs.map(({ modulus }) => modulus),
  });
  if (!moduli) return { length: Infinity, spacing: Infinity };
  const rates = moduli.slice(1).map((own) => Math.log(moduli[0] / own) / period);
  const next = rates.find((rate) => rate > (1 + DEGENERATE) * rates[0]) ?? Infinity;
  return { length: 1 / (rates[0] ?? Infinity), spacing: next / rates[0] - 1 };
}

/** Along the rows, and then along the columns. */
export async function correlations(bench: Bench, layout: Layout, environment: Environment): Promise<Correlation[]> {
  const alongRows = await along(bench, layout, environment, 0);
  const areAlike = layout.group.some(({ sides }) => sides[0] & 1);
  return [alongRows, areAlike ? alongRows : await along(bench, layout, environment, 1)];
}
