// Programs on square blocks, against a library's dense algebra.

import { Matrix, QrDecomposition } from "ml-matrix";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Heap } from "../../src/backends/cpu/heap.ts";
import { Machine } from "../../src/backends/cpu/machine.ts";
import { blocksFrom, Program, SETTINGS, transposed } from "../../src/bulk/program.ts";
import { Workspace } from "../../src/bulk/workspace.ts";
import { noise } from "../../src/linalg/start.ts";
import { below, close, range } from "../support/check.js";

const machine = new Machine(new Heap("own"));

/** Runs a program on noise, whose columns fall off by `decay` each. Gives readers of the blocks before and after. */
function run(program, inputs, size, { decay = 1, most = size - 1, floor = 0 } = {}) {
  const workspace = new Workspace(machine, size, [program]);
  const given = Float64Array.from({ length: inputs * size * size }, (_, i) => noise(i) * decay ** (i % size));
  workspace.view(0, inputs).set(given);
  workspace.numbers(program)[SETTINGS.most] = most;
  workspace.numbers(program)[SETTINGS.floor] = floor;
  workspace.run(program);
  const [left, numbers] = [workspace.view(0, program.blocks).slice(), workspace.numbers(program).slice()];
  workspace.release();
  const reader =
    (data) =>
    (block, count = 1) =>
      Matrix.from1DArray(count * size, size, [
        ...data.subarray((block / 2) * size * size, (block / 2 + count) * size * size),
      ]);
  return { before: reader(given), after: reader(left), numbers };
}

test("products, sums and traces read each block upright or transposed, at any size", () => {
  for (const size of [4, 12, 36]) {
    const program = new Program(3);
    const [a, b, c] = blocksFrom(0, 3);
    const product = program.product([a, b, transposed(b), c, c, transposed(a), transposed(a), transposed(c)]);
    const sum = program.sum([
      { weight: program.number(2), block: product },
      { weight: program.number(-3), block: transposed(a) },
    ]);
    const traces = [program.trace(sum, b), program.trace(transposed(sum), b), program.trace(sum, transposed(b))];
    const { before, after, numbers } = run(program, 3, size);
    const [x, y, z] = [a, b, c].map((block) => before(block));
    const terms = [x.mmul(y), y.transpose().mmul(z), z.mmul(x.transpose()), z.mmul(x).transpose()];
    const expected = terms
      .reduce((total, term) => total.add(term))
      .mul(2)
      .sub(x.transpose().mul(3));
    below(after(sum).sub(expected).norm(), 1e-13);
    const others = [expected.mmul(y), expected.transpose().mmul(y), expected.mmul(y.transpose())];
    for (const [i, place] of traces.entries()) close(numbers[place], others[i].trace(), 1e-12);
  }
});

test("a cut is a QR factorisation whose second matrix takes the same steps, and it keeps what its settings allow", () => {
  const size = 12;
  const program = new Program(5);
  const [y, x] = [blocksFrom(0, 3), blocksFrom(3, 2)];
  const { ending, outcome } = program.cut(y, x);
  const { before, after, numbers } = run(program, 5, size, { decay: 0.1, most: 7 });
  const u = after(y[0], 3);
  const t = u.transpose().mmul(before(y[0], 3));
  below(u.transpose().mmul(u).sub(Matrix.eye(size)).norm(), 1e-14);
  below(after(x[0], 2).mmul(t).sub(before(x[0], 2)).norm(), 1e-14);
  const diagonal = new QrDecomposition(before(y[0], 3)).upperTriangularMatrix.diag().map(Math.abs);
  for (const k of range(0, size - 1)) close(after(ending).get(0, k) ** 2 / diagonal[k], Number(k < 7), 1e-12);
  assert.is(numbers[outcome], 7);
  close(numbers[outcome + 1], diagonal[7] / diagonal[0], 1e-18);
  assert.is(run(program, 5, size, { decay: 0.1, floor: 3e-4 }).numbers[outcome], 4);
});

test.run();
