// Correlation lengths, from the channel between two opposite edges.

import { tabulate } from "../common/range.js";
import { noise } from "../linalg/start.js";
import type { Bench } from "./bench.js";
import { channelOf, emptyChannel } from "./channel.js";
import { solveChannel } from "./channel-space.js";
import type { Corners } from "./corners.js";
import { type Environment, gathered } from "./environment.js";
import { beside, periodOf } from "./supercell.js";
import type { SiteTensor } from "./tensor/site-tensor.js";

/** Before the first look at the spectrum, between two, and at most. */
const PRODUCTS = { first: 14, between: 10, most: 400 };
/** The slowest decay rate is known once its Ritz pair's residual is this share of it. */
const PRECISION = 0.03;
/** Decay rates that differ by less than this share count as one. */
const DEGENERATE = 1e-3;
const FEW_VALUES = 4;
const MODES = 4;

export interface Correlation {
  /** In unit cells. A finite χ makes it too short. */
  length: number;
  /**
   * The distance to the next decay rate, over the first. On the endless lattice the rates form a continuum, so this tells
   * how far the length is from its limit (Rams, Czarnik and Cincio, Phys. Rev. X 8, 041033).
   */
  spacing: number;
  /**
   * The slowest few decays, each with the turn of its phase over one period of the supercell, in [0, 1/2]. `doubt` is the relative error
   * of its eigenvalue.
   */
  modes: { rate: number; turn: number; doubt: number }[];
}

/** With its east side to the north. */
function turned(tensor: SiteTensor): SiteTensor {
  return {
    ...tensor,
    dimensions: tensor.dimensions.toReversed(),
    entries: tensor.entries.map((entry) => ({ ...entry, legs: [...entry.legs.slice(1), entry.legs[0]] })),
  };
}

async function along(
  bench: Bench,
  { layout, tensor }: Corners,
  environment: Environment,
  side: number,
  rows: number,
): Promise<Correlation> {
  const { cell, edges } = layout;
  const { size } = environment;
  const period = periodOf(cell, side);
  const columns = tabulate(period, (step) => {
    const at = beside(cell, 0, ...tabulate(step, () => side + 1));
    return gathered(environment, [...edges[at][side], ...edges[rows ? at : beside(cell, at, side)][side ^ 2]]);
  });
  const channel = (rows && channelOf(side ? turned(tensor) : tensor, rows)) || emptyChannel(tensor.dimensions[side]);
  const pairs = await solveChannel(bench, {
    channel,
    size,
    columns,
    start: Float64Array.from(tabulate(channel.states.length * size * size, noise)),
    firstInspection: PRODUCTS.first,
    patience: PRODUCTS.between,
    inspect({ pairs }, products) {
      const [first, second] = pairs;
      const isKnown =
        !second || second.residual <= PRECISION * Math.min(second.modulus, first.modulus - second.modulus);
      const isEnough = isKnown || products >= PRODUCTS.most;
      return isEnough ? pairs.map(({ re, im, modulus, residual }) => ({ re, im, modulus, residual })) : undefined;
    },
  });
  if (!pairs) return { length: Infinity, spacing: Infinity, modes: [] };
  const [leading, ...others] = pairs;
  const rates = others.map(({ modulus }) => Math.log(leading.modulus / modulus) / period);
  const modes = others.slice(0, MODES).map(({ re, im, modulus, residual }, i) => ({
    rate: rates[i],
    turn: Math.atan2(Math.abs(im), Math.sign(leading.re) * re) / (2 * Math.PI),
    doubt: residual / modulus,
  }));
  const next = rates.find((rate) => rate > (1 + DEGENERATE) * rates[0]) ?? Infinity;
  return { length: 1 / (rates[0] ?? Infinity), spacing: next / rates[0] - 1, modes };
}

/**
 * Along the rows, and then along the columns. Edges of very few values may know nothing of what runs along them, as where
 * the rows are independent chains. The channel then holds a row too.
 */
export async function correlations(
  bench: Bench,
  corners: Corners,
  environment: Environment,
  chi: number,
): Promise<Correlation[]> {
  const rows = Number(chi <= FEW_VALUES);
  const alongRows = await along(bench, corners, environment, 0, rows);
  const areAlike = corners.layout.group.some(({ sides }) => sides[0] & 1);
  return [alongRows, areAlike ? alongRows : await along(bench, corners, environment, 1, rows)];
}
