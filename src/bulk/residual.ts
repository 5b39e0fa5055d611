// The residual of an environment: what strips between its own walls say against its free energy.
//
// Let κₙ be the leading eigenvalue of n rows between the north and the south edge. If the edges are right, ln(κₙ / κₙ₋₁) is
// −φ for every n. And whatever they are, it tends to the true −φ as n grows. So the difference measures the error of φ, once
// the strip holds the model's shortest loops. No other sign shows corners that have missed those loops.

import { largest, tabulate } from "../common/range.js";
import { type Bench, LARGEST_WORKSPACE } from "./bench.js";
import { type Channel, channelOf, emptyChannel, MOST_STEPS } from "./channel.js";
import { channelBytes, channelWork, solveChannel } from "./channel-space.js";
import { type Environment, gathered, type Layout, resized } from "./environment.js";
import { type Block, Program } from "./program.js";
import type { Quantities } from "./quantities.js";
import { shifted } from "./supercell.js";
import { unseenLoops } from "./tensor/reach.js";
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
  /** What may lie in loops that the strips do not hold, or hold only between walls that had to be cut. */
  unseen: number;
}

export interface Claim {
  layout: Layout;
  environment: Environment;
  quantities: Quantities;
  /** A residual below this need not be told from 0. */
  precision: number;
  /** Loops of long objects may stay unseen if they hold less than this. */
  negligible: number;
  /** The work that a strip for those loops may take. The walls are cut for it only if that has no limit. */
  allowance: number;
  /** The work that rows past the reach may take. */
  spare: number;
}

/** The strips of one tensor. */
export class WalledStrips {
  private readonly channels: (Channel | undefined)[];

  constructor(private readonly tensor: SiteTensor) {
    this.channels = [emptyChannel(tensor.dimensions[0])];
  }

  /** Nothing if it has too many states to be listed. */
  private async channel(bench: Bench, rows: number): Promise<Channel | undefined> {
    const { channels } = this;
    while (rows >= channels.length && channels.at(-1)) {
      channels.push(channelOf(this.tensor, channels.length));
      await bench.spend(LISTING * (channels.at(-1)?.program.blocks ?? MOST_STEPS / 4));
    }
    return channels[rows];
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
        firstInspection: PRODUCTS.between,
        patience: PRODUCTS.between,
        inspect({ pairs: [leading] }, products) {
          const isSettled =
            Math.abs(leading.modulus / last - 1) < precision || leading.residual < precision * leading.modulus;
          last = leading.modulus;
          return isSettled || products >= PRODUCTS.most ? last : undefined;
        },
      });
      sum += Math.log(modulus ?? NaN);
    }
    return sum / (cell.rows * cell.columns);
  }

  private workOf(channel: Channel, { cell }: Layout, size: number): number {
    if (channelBytes(channel, size) > LARGEST_WORKSPACE) return Infinity;
    return PRODUCTS.usual * cell.rows * channelWork(channel, size, cell.columns);
  }

  /** The miss of ln(κₙ / κₙ₋₁) for each n from `first` on, for as long as a strip is wanted and can be listed. */
  private async misses(
    bench: Bench,
    claim: Claim,
    first: number,
    mayTake: (rows: number) => number,
  ): Promise<number[]> {
    const { logScale, sites } = this.tensor;
    const { layout, environment, quantities } = claim;
    const misses: number[] = [];
    let narrower = (await this.channel(bench, first - 1)) as Channel;
    let below = await this.logEigenvalue(bench, claim, narrower, first - 1);
    // A row more at least doubles the work, which saves listing it.
    for (let rows = first; 2 * this.workOf(narrower, layout, environment.size) <= mayTake(rows); rows++) {
      const channel = await this.channel(bench, rows);
      if (!channel || this.workOf(channel, layout, environment.size) > mayTake(rows)) break;
      const log = await this.logEigenvalue(bench, claim, channel, rows);
      const miss = Math.abs((log - below + logScale) / sites + quantities.freeEnergy);
      misses.push(Number.isNaN(miss) ? Infinity : miss);
      narrower = channel;
      below = log;
    }
    return misses;
  }

  /** The miss at so many rows, between walls that are cut until it can be afforded. */
  private async missBetweenCutWalls(bench: Bench, claim: Claim, rows: number): Promise<number> {
    const channel = await this.channel(bench, rows);
    let { size } = claim.environment;
    while (channel && size > 0 && this.workOf(channel, claim.layout, size) > MOST_WORK) size -= 4;
    if (!channel || size === 0) return Infinity;
    const cut = { ...claim, environment: resized(claim.environment, size) };
    const [miss] = await this.misses(bench, cut, rows, (own) => (own === rows ? Infinity : 0));
    return miss;
  }

  /** `unseen` is infinite if no strip holds the model's shortest loops. */
  async residual(bench: Bench, claim: Claim): Promise<Residual> {
    const { reach } = this.tensor;
    const unseenBy = (rows: number): number =>
      rows < reach.rows ? Infinity : unseenLoops(reach, claim.quantities.occupancy, rows);
    let needed = reach.rows;
    while (unseenBy(needed) > claim.negligible) needed++;
    const misses = await this.misses(bench, claim, 1, (rows) => {
      if (rows <= needed) return rows <= reach.rows ? MOST_WORK : Math.min(MOST_WORK, claim.allowance);
      return rows <= needed + FURTHER_ROWS ? claim.spare : 0;
    });
    const rows = misses.length;
    const wanted = claim.allowance < Infinity ? reach.rows : needed;
    const unseen = Math.min(
      unseenBy(rows),
      rows < wanted ? await this.missBetweenCutWalls(bench, claim, wanted) : Infinity,
    );
    return { value: largest(misses), rows, unseen };
  }
}
