// Krylov vectors of a channel, for the Arnoldi iteration. One product takes a vector through a whole period of columns.

import { arnoldi } from "../linalg/arnoldi.js";
import type { Factorisation } from "../linalg/factorisation.js";
import { type Coefficients, type KrylovSpace, projectionIndex } from "../linalg/space.js";
import type { Bench } from "./bench.js";
import type { Channel } from "./channel.js";
import { Workspace } from "./workspace.js";

/** Columns of the factorisation. */
const CAPACITY = 24;
/** A vector that keeps less of its length than this is orthogonalised again. */
const CANCELLED = 0.1;
/** One that keeps less than this lies in the span of the others, up to rounding. */
const DEPENDENT = 1e-14;
/** The counted work of one look at the Ritz values. */
const INSPECTION = 5e5;

/** What the blocks of a channel and its Krylov vectors take. */
export function channelBytes({ program, states }: Channel, size: number): number {
  return 8 * size * size * (program.blocks + 2 * (CAPACITY + 1) * states.length);
}

/** Of one product and its orthogonalisation. */
export function channelWork({ program, states }: Channel, size: number, columns: number): number {
  return columns * program.work(size) + 8 * CAPACITY * states.length * size * size;
}

class ChannelSpace implements KrylovSpace {
  readonly batch = 1;
  readonly slots = CAPACITY + 1;
  readonly lanes = [0];
  readonly workspace: Workspace;
  private readonly bytes: number;
  /** The slots, and as many again for their combinations. */
  private readonly basis: number;
  private readonly recorded = new Float64Array(2 * this.slots * this.slots);

  constructor(
    bench: Bench,
    private readonly channel: Channel,
    size: number,
    private readonly columns: readonly Float64Array[],
    start: Float64Array,
    readonly patience: number,
  ) {
    this.workspace = new Workspace(bench.machine, size, [channel.program]);
    this.bytes = 8 * start.length;
    this.basis = bench.machine.heap.allocate(2 * this.slots * this.bytes, false);
    bench.machine.f64(this.basis, start.length).set(start);
  }

  private address(slot: number): number {
    return this.basis + slot * this.bytes;
  }

  apply(from: number, to: number): void {
    const { workspace, bytes } = this;
    const { kernels } = workspace.machine;
    const { program, walls, given, result } = this.channel;
    let source = this.address(from);
    for (const column of this.columns) {
      workspace.view(walls[0], walls.length).set(column);
      kernels.setMultiple(workspace.address(given[0]), source, bytes, 1);
      workspace.run(program);
      source = workspace.address(result[0]);
    }
    kernels.setMultiple(this.address(to), source, bytes, 1);
  }

  orthonormalise(slot: number): void {
    const { bytes, recorded } = this;
    const { scalarProduct, addMultiple, setMultiple } = this.workspace.machine.kernels;
    const vector = this.address(slot);
    const before = Math.sqrt(scalarProduct(vector, vector, bytes));
    let length = 0;
    for (let round = 0; round < 2 && length < CANCELLED * before; round++) {
      for (let other = 0; other < slot; other++) {
        const overlap = scalarProduct(this.address(other), vector, bytes);
        addMultiple(vector, this.address(other), bytes, -overlap);
        const place = projectionIndex(this, slot, 0, other, 0);
        recorded[place] = round ? recorded[place] + overlap : overlap;
      }
      length = Math.sqrt(scalarProduct(vector, vector, bytes));
    }
    const isNew = length > DEPENDENT * before;
    recorded[projectionIndex(this, slot, 0, slot, 0)] = isNew ? length : 0;
    setMultiple(vector, vector, bytes, isNew ? 1 / length : 0);
  }

  async projections(): Promise<ArrayLike<number>> {
    return this.recorded;
  }

  combine(first: number, sources: number, targets: number, [coefficients]: Coefficients): void {
    const { addMultiple, setMultiple } = this.workspace.machine.kernels;
    for (let target = 0; coefficients && target < targets; target++) {
      for (let source = 0; source < sources; source++) {
        const share = coefficients[2 * (target * sources + source)];
        (source ? addMultiple : setMultiple)(
          this.address(this.slots + target),
          this.address(first + source),
          this.bytes,
          share,
        );
      }
    }
    setMultiple(this.address(first), this.address(this.slots), targets * this.bytes, 1);
  }
}

export interface ChannelProblem<Summary> {
  channel: Channel;
  size: number;
  /** The blocks of both walls, for each column of a period. */
  columns: readonly Float64Array[];
  start: Float64Array;
  /** The products before the first inspection, and between two. */
  firstInspection: number;
  patience: number;
  /** Returns nothing to go on. */
  inspect(factorisation: Factorisation, products: number): Summary | undefined;
}

/** Nothing if the iteration breaks down. */
export async function solveChannel<Summary>(
  bench: Bench,
  problem: ChannelProblem<Summary>,
): Promise<Summary | undefined> {
  const { channel, size, columns, start, patience } = problem;
  const space = new ChannelSpace(bench, channel, size, columns, start, patience);
  const work = channelWork(channel, size, columns.length) + INSPECTION / patience;
  try {
    const [outcome] = await arnoldi(
      space,
      {
        first: 0,
        capacity: CAPACITY,
        mostPicks: 1,
        firstInspection: problem.firstInspection,
        active: [true],
        inspect([factorisation], _, products) {
          const summary = problem.inspect(factorisation, products);
          return summary === undefined ? undefined : { vectors: [], summary };
        },
      },
      () => bench.spend(work),
    );
    return outcome && "summary" in outcome ? outcome.summary : undefined;
  } finally {
    space.workspace.release();
  }
}
