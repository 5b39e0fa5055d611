// The dense algebra of corner transfer matrices, in f64 WebAssembly SIMD. Operands are copied to the heap and back, which
// costs little beside their products.

import type { Heap } from "../backends/cpu/heap.js";

/** Row by row. A tensor is a matrix whose rows or columns count several legs. */
export interface Dense {
  rows: number;
  columns: number;
  data: Float64Array;
}

/** m ≈ Σ value · left rightᵀ, over the rows of `left` and `right`, by falling value. */
export interface Singular {
  values: number[];
  left: Dense;
  right: Dense;
  /** The largest value that was left out, over the first. It is at least the floor. */
  discarded: number;
}

/** A block of `rows` × `columns` entries starts at each offset of the source and of the target. */
export interface Blocks {
  /** Three numbers each: both offsets, and a weight. */
  list: Float64Array;
  rows: number;
  columns: number;
  fromStride: number;
  toStride: number;
}

export function reshaped({ data }: Dense, rows: number): Dense {
  return { rows, columns: data.length / rows, data };
}

export function transposed({ rows, columns, data }: Dense): Dense {
  const result = new Float64Array(data.length);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) result[j * rows + i] = data[i * columns + j];
  return { rows: columns, columns: rows, data: result };
}

/** Scales it in place, to a largest entry of 1. */
export function normalised(matrix: Dense): Dense {
  const { data } = matrix;
  let largest = 0;
  for (let i = 0; i < data.length; i++) if (Math.abs(data[i]) > largest) largest = Math.abs(data[i]);
  for (let i = 0, scale = 1 / largest; i < data.length; i++) data[i] *= scale;
  return matrix;
}

export function scalarProduct(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The caller must have the sole use of the heap. */
export class DenseAlgebra {
  private view: Float64Array = new Float64Array(0);

  /** @internal The declarations must not need the types of WebAssembly. */
  constructor(private readonly heap: Heap) {}

  /** Lays out the inputs and then `room` more entries, and gives the address of each. They last until the next call. */
  private lay(inputs: readonly Float64Array[], room: number): number[] {
    const { heap } = this;
    const length = inputs.reduce((sum, input) => sum + input.length, room);
    const addresses = [heap.allocate(8 * length, false)];
    heap.release(addresses[0]);
    if (this.view.length < addresses[0] / 8 + length) this.view = new Float64Array(heap.memory.buffer);
    for (const [i, input] of inputs.entries()) {
      this.view.set(input, addresses[i] / 8);
      addresses.push(addresses[i] + 8 * input.length);
    }
    return addresses;
  }

  private read(address: number, length: number): Float64Array {
    return this.view.slice(address / 8, address / 8 + length);
  }

  /** Contracts the last legs of a, which are as many entries as b has rows, with b. */
  product(a: Dense, b: Dense): Dense {
    const rows = a.data.length / b.rows;
    const [left, right, result] = this.lay([a.data, b.data], rows * b.columns);
    this.heap.kernels.matrixProduct(left, right, result, rows, b.rows, b.columns);
    return { rows, columns: b.columns, data: this.read(result, rows * b.columns) };
  }

  /** A new matrix of this size, as a weighted sum of blocks of the source. */
  blockSum(source: Dense, blocks: Blocks, rows: number, columns: number): Dense {
    const [list, from, to] = this.lay([blocks.list, source.data], rows * columns);
    this.view.fill(0, to / 8, to / 8 + rows * columns);
    this.heap.kernels.addBlocks(
      list,
      blocks.list.length / 3,
      blocks.rows,
      blocks.columns,
      from,
      blocks.fromStride,
      to,
      blocks.toStride,
    );
    return { rows, columns, data: this.read(to, rows * columns) };
  }

  /**
   * At most `most` singular values, and none below `floor` times the first. A pivoted Gram–Schmidt finds a few more rows
   * than that, and Jacobi's method then works on those alone (Drmač and Veselić's preconditioning).
   */
  singular({ rows, columns, data }: Dense, most: number, floor: number): Singular {
    const { kernels } = this.heap;
    const [room, stride] = [Math.min(rows, columns, most + 6 + (most >> 2)), rows + columns];
    const [matrix, pairs] = this.lay([data], (room + 1) * (stride + 1));
    const count = kernels.pivotedRows(matrix, rows, columns, room, floor / 30, pairs);
    const squares = pairs + 8 * room * stride;
    kernels.orthogonalRows(pairs, count, rows, columns, squares);
    const all = Array.from(this.read(squares, count), (square, row) => ({ row, value: Math.sqrt(square) })).sort(
      (a, b) => b.value - a.value,
    );
    const kept = all.slice(0, most).filter(({ value }) => value > floor * all[0].value);
    const [left, right] = [rows, columns].map(
      (length): Dense => ({ rows: kept.length, columns: length, data: new Float64Array(kept.length * length) }),
    );
    for (const [i, { row, value }] of kept.entries()) {
      const start = pairs / 8 + row * stride;
      for (let j = 0; j < rows; j++) left.data[i * rows + j] = this.view[start + j] / value;
      right.data.set(this.view.subarray(start + rows, start + stride), i * columns);
    }
    const discarded = Math.max(floor, kept.length < count ? all[kept.length].value / all[0].value : 0);
    return { values: kept.map(({ value }) => value), left, right, discarded };
  }
}
