// What an environment says of the lattice: its free energy, and the probability of each entry of the tensor at each position.

import type { Layout } from "./environment.js";
import { type Block, Program, transposed } from "./program.js";
import type { Quantities } from "./quantities.js";
import { readShares, type Shares, sharesOf } from "./shares.js";
import { beside } from "./supercell.js";
import type { SiteTensor } from "./tensor/site-tensor.js";

export interface Measurement {
  quantities: Quantities;
  /** By position, then by entry. */
  probabilities: Float64Array;
  /** By how much they miss the sum rules, which an exact environment obeys. */
  violation: number;
}

/** At one position, the places among the program's numbers of the parts of four partition functions. */
interface Traces {
  /** With the site: one part for each entry, still without its weight. */
  site: number[];
  /** Two opposite walls that meet without a site between them, and the four corners alone. */
  across: number[];
  along: number[];
  corners: number;
}

function sumAt(numbers: Float64Array, places: readonly number[]): number {
  let sum = 0;
  for (const place of places) sum += numbers[place];
  return sum;
}

export class Meter {
  readonly program: Program;
  private readonly traces: Traces[];
  private readonly shares: Shares;

  constructor(
    private readonly tensor: SiteTensor,
    layout: Layout,
  ) {
    const { cell, corners, edges } = layout;
    const program = new Program(layout.blocks);
    this.program = program;
    // A wall is an edge between its two corners.
    const walls = layout.edges.map((own, at) =>
      own.map((blocks, side) =>
        blocks.map((edge) =>
          program.product([corners[at][side], program.product([edge, corners[at][(side + 1) & 3]])]),
        ),
      ),
    );
    const closed = (a: readonly Block[], b: readonly Block[]): number[] =>
      a.map((block, value) => program.trace(block, b[value]));
    this.traces = walls.map((own, at) => {
      const [west, north] = [beside(cell, at, 3), beside(cell, at, 0)];
      const [uppers, lowers] = [own[3], own[1]].map((wall) => wall.map((): Block[] => []));
      const site = tensor.entries.map(({ legs: [n, e, s, w] }) => {
        uppers[w][n] ??= program.product([own[3][w], edges[at][0][n]]);
        lowers[e][s] ??= transposed(program.product([transposed(edges[at][2][s]), transposed(own[1][e])]));
        return program.trace(uppers[w][n], lowers[e][s]);
      });
      return {
        site,
        across: closed(own[3], walls[west][1]),
        along: closed(own[0], walls[north][2]),
        corners: program.trace(
          program.product([corners[at][0], corners[west][1]]),
          program.product([corners[beside(cell, at, 0, 3)][2], corners[north][3]]),
        ),
      };
    });
    this.shares = sharesOf(tensor, cell);
  }

  /**
   * From the numbers that the program has left. The weight that one more site adds is
   * Z(site) Z(corners) / Z(walls across) Z(walls along), in which all scales cancel.
   */
  read(numbers: Float64Array): Measurement {
    const { entries, logScale, sites } = this.tensor;
    const area = this.traces.length;
    const probabilities = new Float64Array(area * entries.length);
    let log = 0;
    let meanLog = 0;
    for (let at = 0; at < area; at++) {
      const { site, across, along, corners } = this.traces[at];
      let whole = 0;
      for (let i = 0; i < entries.length; i++) whole += entries[i].weight * numbers[site[i]];
      log += Math.log(Math.abs((whole / sumAt(numbers, across)) * (numbers[corners] / sumAt(numbers, along))));
      for (let i = 0; i < entries.length; i++) {
        const probability = (entries[i].weight * numbers[site[i]]) / whole;
        probabilities[at * entries.length + i] = probability;
        meanLog += entries[i].entropyLog * probability;
      }
    }
    const { order, asymmetry, occupancy, violation } = readShares(this.shares, probabilities);
    const freeEnergy = -(log / area + logScale) / sites;
    return {
      quantities: { freeEnergy, meanLog: meanLog / (area * sites), order, asymmetry, occupancy },
      probabilities,
      violation,
    };
  }
}
