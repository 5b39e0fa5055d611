// The residual of an environment: what strips between its own walls say against its free energy.
//
// Let κₙ be the leading eigenvalue of n rows between the north and the south edge. If the edges are right, ln(κₙ / κₙ₋₁) is
// −φ for every n. And whatever they are, it tends to the true −φ as n grows. So the difference measures the error of φ, once
// the strip holds the model's shortest loops. No other sign shows corners that have missed those loops.

import { tabulate } from "../common/range.js";
import { type Bench, LARGEST_WORKSPACE } from "./bench.js";
import { type Channel, channelOf, emptyChannel } from "./channel.js";
import { channelBytes, channelWork, solveChannel } from "./channel-space.js";
import { type Environment, gathered, type Layout, resized } from "./environment.js";
import { type Block, Program } from "./program.js";
import { shifted } from "./supercell.js";
import type { SiteTensor } from "./tensor/site-tensor.js";
import { Workspace } from "./workspace.js";

/** Of one eigenvalue: between two looks at it, usually in all, and at most. */
const PRODUCTS = { between: 4, usual: 16, most: 96 };
/** The counted work that the rows within the reach may take. Beyond that the walls are cut to a smaller χ. */
const MOST_WORK = 3e10;
/** Past the reach, so many rows are added as long as they are cheap. */
const FURTHER_ROWS = 3;
/** The counted work of listing one block of a channel. */
const LISTING = 5e4;

export interface Residual {
  /** Per site. */
  value: number;
  /** Of the widest strip. */
  rows: number;
  /** Set if the walls had to be cut. The residual is then that of a smaller χ. */
  isCut: boolean;
}

export interface Claim {
  layout: Layout;
  environment: Environment;
  freeEnergy: number;
  /** A residual below this need not be told from 0. */
  precision: number;
  /** The work that rows past the reach may take. */
  spare: number;
}

/** The strips of one tensor. */
export class WalledStrips {
  private readonly channels: (Channel | undefined)[];

  constructor(private readonly tensor: SiteTensor) {
    this.channels = [emptyChannel(tensor.dimensions[0])];
  }

  private async channel(bench: Bench, rows: number): Promise<Channel | undefined> {
    if (rows === this.channels.length) {
      this.channels.push(channelOf(this.tensor, rows));
      await bench.spend(LISTING * (this.channels[rows]?.program.blocks ?? 0));
    }
    return this.channels[rows];
  }

  /** The west side of the environment, which is close to the leading eigenvector. */
  private westWall(
    bench: Bench,
    { layout, environment }: Claim,
    { states }: Channel,
    top: number,
    rows: number,
  ): Float64Array {
    const { cell, corners, edges } = layout;
    const wide = this.tensor.dimensions[1];
    const program = new Program(layout.blocks);
    const known = tabulate(rows + 1, () => new Map<number, Block>());
    const upperPart = (count: number, digits: number): Block => {
      if (count === 0) return corners[top][0];
      const edge = edges[shifted(cell, top, 0, count - 1)][3][digits % wide];
      const block =
        known[count].get(digits) ?? program.product([edge, upperPart(count - 1, Math.floor(digits / wide))]);
      known[count].set(digits, block);
      return block;
    };
    const parts = states.map((digits) => upperPart(rows, digits));
    const corner = corners[shifted(cell, top, 0, rows - 1)][3];
    const wall = program.reserve(states.length).map((target, i) => program.product([corner, parts[i]], target));
    const workspace = new Workspace(bench.machine, environment.size, [program]);
    workspace.view(0, layout.blocks).set(environment.data);
    workspace.run(program);
    const vector = workspace.view(wall[0], wall.length).slice();
    workspace.release();
    return vector;
  }

  /** ln κ for one cell. It is the mean over the rows of the supercell as the strip's first, so the edges' scales cancel. */
  private async logEigenvalue(bench: Bench, claim: Claim, channel: Channel, rows: number): Promise<number> {
    const { layout, environment } = claim;
    const { cell, edges } = layout;
    const precision = claim.precision * cell.columns * this.tensor.sites;
    let sum = 0;
    for (let row = 0; row < cell.rows; row++) {
      const top = shifted(cell, 0, 0, row);
      let last = NaN;
      const modulus = await solveChannel(bench, {
        channel,
        size: environment.size,
        columns: tabulate(cell.columns, (column) =>
          gathered(environment, [
            ...edges[shifted(cell, top, column, 0)][0],
            ...edges[shifted(cell, top, column, rows - 1)][2],
          ]),
        ),
        start: this.westWall(bench, claim, channel, top, rows),
        patience: PRODUCTS.between,
        inspect({ pairs: [leading] }, products) {
          const isSettled = Math.abs(leading.modulus / last - 1) < precision;
          last = leading.modulus;
          return isSettled || products >= PRODUCTS.most ? last : undefined;
        },
      });
      sum += Math.log(modulus ?? NaN);
    }
    return sum / (cell.rows * cell.columns);
  }

  /** Nothing if no strip within reach holds the model's loops. */
  async residual(bench: Bench, whole: Claim): Promise<Residual | undefined> {
    const { reach, logScale, sites } = this.tensor;
    const { cell } = whole.layout;
    const workOf = (channel: Channel, size: number): number =>
      channelBytes(channel, size) > LARGEST_WORKSPACE
        ? Infinity
        : PRODUCTS.usual * cell.rows * channelWork(channel, size, cell.columns);
    let claim = whole;
    let below = await this.logEigenvalue(bench, claim, this.channels[0] as Channel, 0);
    let value = 0;
    let rows = 0;
    while (rows < reach + FURTHER_ROWS) {
      const narrower = this.channels[rows] as Channel;
      // A row more at least doubles the work.
      if (rows >= reach && 2 * workOf(narrower, claim.environment.size) > claim.spare) break;
      const channel = await this.channel(bench, rows + 1);
      let { size } = claim.environment;
      if (rows >= reach && !(channel && workOf(channel, size) <= claim.spare)) break;
      while (channel && size > 0 && workOf(channel, size) > MOST_WORK) size -= 4;
      if (!channel || size === 0) return undefined;
      if (size < claim.environment.size) {
        claim = { ...claim, environment: resized(claim.environment, size) };
        below = await this.logEigenvalue(bench, claim, narrower, rows);
      }
      const log = await this.logEigenvalue(bench, claim, channel, ++rows);
      value = Math.max(value, Math.abs((log - below + logScale) / sites + claim.freeEnergy));
      below = log;
    }
    return { value: Number.isNaN(value) ? Infinity : value, rows, isCut: claim !== whole };
  }
}
