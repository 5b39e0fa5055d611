// What an environment says of the lattice: its free energy, and the probability of each entry of the tensor at each position.

import { largest, tabulate } from "../common/range.js";
import type { Layout } from "./environment.js";
import { type Block, Program, transposed } from "./program.js";
import type { Quantities } from "./quantities.js";
import { beside, shifted } from "./supercell.js";
import type { SiteTensor } from "./tensor/site-tensor.js";

export interface Measurement {
  quantities: Quantities;
  /** By position, then by entry. */
  probabilities: number[][];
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

function spread(values: readonly number[]): number {
  return Math.max(...values) - Math.min(...values);
}

function total(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

export class Meter {
  readonly program: Program;
  private readonly traces: Traces[];
  /** By position and entry, the places that it covers among the shares of kind, site and position. */
  private readonly covered: number[][][];

  constructor(
    private readonly tensor: SiteTensor,
    private readonly layout: Layout,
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
    this.covered = walls.map((_, at) =>
      tensor.entries.map(({ covers }) =>
        covers.map(
          ({ column, row, site, kind }) => (kind * tensor.sites + site) * walls.length + shifted(cell, at, column, row),
        ),
      ),
    );
  }

  /** Neighbours must agree on the leg between them, and no probability is negative. */
  private disagreement(probabilities: readonly number[][]): number {
    const { entries, dimensions } = this.tensor;
    let worst = 0;
    for (const [at, own] of probabilities.entries()) {
      for (let side = 0; side < 2; side++) {
        const other = probabilities[beside(this.layout.cell, at, side)];
        const excess = tabulate(dimensions[side], () => 0);
        for (let i = 0; i < entries.length; i++) {
          excess[entries[i].legs[side]] += own[i];
          excess[entries[i].legs[side ^ 2]] -= other[i];
          worst = Math.max(worst, -own[i]);
        }
        for (const miss of excess) worst = Math.max(worst, Math.abs(miss));
      }
    }
    return worst;
  }

  /** The occupancies, and the largest differences between shares that a symmetry would make equal. */
  private shares(probabilities: readonly number[][]): Pick<Quantities, "order" | "asymmetry" | "occupancy"> {
    const { entries, sites, kinds, equivalences } = this.tensor;
    const area = probabilities.length;
    const onSites = tabulate(kinds * sites * area, () => 0);
    const oriented = tabulate(kinds, (): number[] => []);
    const byMove: number[][] = [];
    for (const [at, own] of probabilities.entries()) {
      for (let i = 0; i < entries.length; i++) {
        const { covers, move } = entries[i];
        for (const place of this.covered[at][i]) onSites[place] += own[i];
        for (const { kind, orientation } of covers)
          oriented[kind][orientation] = (oriented[kind][orientation] ?? 0) + own[i] / (area * sites);
        // A site that is merely covered follows from the sites where particles are anchored.
        if (covers.length === 0) continue;
        byMove[move] ??= tabulate(area, () => 0);
        byMove[move][at] += own[i];
      }
    }
    const onSite = ([kind, site]: number[]): number[] =>
      onSites.slice((kind * sites + site) * area, (kind * sites + site + 1) * area);
    let order = 0;
    for (const group of equivalences.sites) order = Math.max(order, spread(group.flatMap(onSite)));
    for (const group of equivalences.orientations) {
      if (group.length > 1)
        order = Math.max(order, spread(group.map(([kind, orientation]) => oriented[kind][orientation] ?? 0)));
    }
    return { order, asymmetry: Math.max(order, largest(byMove.map(spread))), occupancy: oriented.map(total) };
  }

  /**
   * From the numbers that the program has left. The weight that one more site adds is
   * Z(site) Z(corners) / Z(walls across) Z(walls along), in which all scales cancel.
   */
  read(numbers: Float64Array): Measurement {
    const { entries, logScale, sites } = this.tensor;
    const sumAt = (places: readonly number[]): number => places.reduce((sum, place) => sum + numbers[place], 0);
    let log = 0;
    let meanLog = 0;
    const probabilities = this.traces.map(({ site, across, along, corners }) => {
      const parts = site.map((place, i) => entries[i].weight * numbers[place]);
      const whole = total(parts);
      log += Math.log(Math.abs((whole / sumAt(across)) * (numbers[corners] / sumAt(along))));
      for (let i = 0; i < parts.length; i++) {
        parts[i] /= whole;
        meanLog += entries[i].entropyLog * parts[i];
      }
      return parts;
    });
    const area = probabilities.length;
    const { order, asymmetry, occupancy } = this.shares(probabilities);
    return {
      quantities: {
        freeEnergy: -(log / area + logScale) / sites,
        meanLog: meanLog / (area * sites),
        order,
        asymmetry,
        occupancy,
      },
      probabilities,
      violation: Math.max(Math.abs(1 - total(occupancy)), this.disagreement(probabilities)),
    };
  }
}
