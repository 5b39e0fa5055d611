// The correlation of each kind's share of a unit cell, between cells of one row or one column.
//
//   C — E — E — E — C      A wall is an edge between its two corners. It is carried along the row, one cell at a time, and
//   |   |   |   |   |      meets the opposite wall. At the first cell and the last, each entry of the tensor also counts the
//   E — n — A — n — E      share n that the kind has in it.
//   |   |   |   |   |
//   C — E — E — E — C

import { tabulate } from "../common/range.js";
import type { Bench } from "./bench.js";
import type { Converged } from "./converge.js";
import type { Corners } from "./corners.js";
import { gathered } from "./environment.js";
import { type Block, blocksFrom, Program } from "./program.js";
import { areaOf, beside } from "./supercell.js";
import type { SiteTensor } from "./tensor/site-tensor.js";
import { Workspace } from "./workspace.js";

/** Per entry, the kind's share of the cell. */
function sharesOf({ entries, sites }: SiteTensor, kind: number): number[] {
  return entries.map(({ occupants }) => occupants.filter((own) => own === kind).length / sites);
}

/** Carries a wall that stands on one side of a cell across it. Its inputs are the wall, and the edges before and after that side. */
class Crossing {
  readonly program: Program;
  readonly inputs: number;
  readonly weights: number[];
  readonly result: Block[];

  constructor(
    { entries, dimensions }: SiteTensor,
    readonly side: number,
  ) {
    const [wide, tall] = [dimensions[side & 1], dimensions[~side & 1]];
    const [wall, after, before] = [blocksFrom(0, wide), blocksFrom(wide, tall), blocksFrom(wide + tall, tall)];
    this.inputs = wide + 2 * tall;
    const program = new Program(this.inputs);
    this.program = program;
    this.weights = entries.map(() => program.number(0));
    const halves = wall.map((): Block[] => []);
    const terms = wall.map(() => before.map((): { weight: number; block: Block }[] => []));
    for (const [i, { legs }] of entries.entries()) {
      const [own, next, far, last] = tabulate(4, (turn) => legs[(side + turn) & 3]);
      halves[own][next] ??= program.product([wall[own], after[next]]);
      terms[far][last].push({ weight: this.weights[i], block: halves[own][next] });
    }
    const pairs = terms.map((row) =>
      row.flatMap((own, value) => (own.length ? [before[value], program.sum(own)] : [])),
    );
    this.result = program.reserve(wide).map((target, value) => program.product(pairs[value], target));
  }
}

/** Per position and side. */
function wallsOf(bench: Bench, { layout }: Corners, { environment }: Converged): Float64Array[][] {
  const { corners, edges } = layout;
  const program = new Program(layout.blocks);
  const walls = edges.map((own, at) =>
    own.map((blocks, side) => {
      const halves = blocks.map((edge) => program.product([edge, corners[at][(side + 1) & 3]]));
      return program.reserve(blocks.length).map((target, i) => program.product([corners[at][side], halves[i]], target));
    }),
  );
  const workspace = new Workspace(bench.machine, environment.size, [program]);
  workspace.view(0, layout.blocks).set(environment.data);
  workspace.run(program);
  const copies = walls.map((own) => own.map((blocks) => workspace.view(blocks[0], blocks.length).slice()));
  workspace.release();
  return copies;
}

/** Σ tr(a b) over the blocks of two opposite walls. */
function met(a: Float64Array, b: Float64Array, size: number): number {
  let sum = 0;
  for (let block = 0; block < a.length; block += size * size)
    for (let row = 0; row < size; row++)
      for (let column = 0; column < size; column++)
        sum += a[block + row * size + column] * b[block + column * size + row];
  return sum;
}

function sumOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/**
 * ⟨n₀ nᵣ⟩ − ⟨n₀⟩⟨nᵣ⟩ by kind and then by r, from 0 to `furthest`, averaged over the supercell. Axis 0 goes along the rows. The shares of
 * all kinds sum to 1, so the walls of all kinds sum to the plain one.
 */
export async function pairCorrelations(
  bench: Bench,
  corners: Corners,
  point: Converged,
  axis: number,
  furthest: number,
): Promise<number[][]> {
  const { tensor, layout } = corners;
  const { environment, probabilities } = point;
  const { size } = environment;
  const area = areaOf(layout.cell);
  const shares = tabulate(tensor.kinds, (kind) => sharesOf(tensor, kind));
  const walls = wallsOf(bench, corners, point);
  // From the west to the east, or from the north to the south.
  const [forth, back] = [3, 1].map((side) => new Crossing(tensor, (side + axis) & 3));
  const workspace = new Workspace(bench.machine, size, [forth.program, back.program]);
  const across = (
    { program, inputs, weights, result, side }: Crossing,
    at: number,
    wall: Float64Array,
    counts?: readonly number[],
  ): Float64Array => {
    const view = workspace.view(0, inputs);
    view.set(wall);
    view.set(
      gathered(environment, [...layout.edges[at][(side + 1) & 3], ...layout.edges[at][(side + 3) & 3]]),
      wall.length,
    );
    const numbers = workspace.numbers(program);
    for (const [i, place] of weights.entries()) numbers[place] = tensor.entries[i].weight * (counts?.[i] ?? 1);
    workspace.run(program);
    return workspace.view(result[0], result.length).slice();
  };
  try {
    const [starts, ends] = [forth, back].map((crossing) =>
      walls.map((own, at) => shares.map((counts) => across(crossing, at, own[crossing.side], counts))),
    );
    const sums = shares.map(() => Array<number>(furthest + 1).fill(0));
    for (const [first, start] of starts.entries()) {
      for (const [kind, counts] of shares.entries()) {
        const moment = (power: number): number =>
          sumOf(counts.map((n, i) => n ** power * probabilities[first * counts.length + i]));
        sums[kind][0] += (moment(2) - moment(1) ** 2) / area;
      }
      let carried = start;
      for (let r = 1, at = first; r <= furthest; r++) {
        at = beside(layout.cell, at, back.side);
        const joint = carried.map((own) => ends[at].map((end) => met(own, end, size)));
        const whole = sumOf(joint.flat());
        for (const [kind, row] of joint.entries())
          sums[kind][r] +=
            (row[kind] / whole - (sumOf(row) / whole) * (sumOf(joint.map((own) => own[kind])) / whole)) / area;
        carried = carried.map((own) => across(forth, at, own).map((x) => x / whole));
        await bench.spend(carried.length * forth.program.work(size));
      }
    }
    return sums;
  } finally {
    workspace.release();
  }
}
