// Small dense matrices of f64, row by row. Sizes and strides count entries.

import { plusTimes } from "./lanes";

function rowDot(a: u32, b: u32, length: u32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let at: u32 = 0;
  for (; at + 32 <= 8 * length; at += 32) {
    even = plusTimes(even, v128.load(a + at), v128.load(b + at));
    odd = plusTimes(odd, v128.load(a + at, 16), v128.load(b + at, 16));
  }
  even = f64x2.add(even, odd);
  let sum = f64x2.extract_lane(even, 0) + f64x2.extract_lane(even, 1);
  for (; at < 8 * length; at += 8) sum += load<f64>(a + at) * load<f64>(b + at);
  return sum;
}

function addRow(to: u32, from: u32, length: u32, factor: f64): void {
  const both = f64x2.splat(factor);
  let at: u32 = 0;
  for (; at + 16 <= 8 * length; at += 16)
    v128.store(to + at, plusTimes(v128.load(to + at), both, v128.load(from + at)));
  if (at < 8 * length) store<f64>(to + at, load<f64>(to + at) + factor * load<f64>(from + at));
}

/** Four rows and four columns of a product, whose sums stay in registers. Here the strides are in bytes. */
function productBlock(a: u32, b: u32, c: u32, inner: u32, stride: u32): void {
  let s00 = f64x2.splat(0);
  let s01 = s00;
  let s10 = s00;
  let s11 = s00;
  let s20 = s00;
  let s21 = s00;
  let s30 = s00;
  let s31 = s00;
  for (let x = a, y = b; x < a + inner; x += 8, y += stride) {
    const left = v128.load(y);
    const right = v128.load(y, 16);
    let weight = v128.load64_splat(x);
    s00 = plusTimes(s00, weight, left);
    s01 = plusTimes(s01, weight, right);
    weight = v128.load64_splat(x + inner);
    s10 = plusTimes(s10, weight, left);
    s11 = plusTimes(s11, weight, right);
    weight = v128.load64_splat(x + 2 * inner);
    s20 = plusTimes(s20, weight, left);
    s21 = plusTimes(s21, weight, right);
    weight = v128.load64_splat(x + 3 * inner);
    s30 = plusTimes(s30, weight, left);
    s31 = plusTimes(s31, weight, right);
  }
  v128.store(c, s00);
  v128.store(c, s01, 16);
  v128.store(c + stride, s10);
  v128.store(c + stride, s11, 16);
  v128.store(c + 2 * stride, s20);
  v128.store(c + 2 * stride, s21, 16);
  v128.store(c + 3 * stride, s30);
  v128.store(c + 3 * stride, s31, 16);
}

/** c = a b. The last blocks overlap those before them, so no size needs padding. */
export function matrixProduct(a: u32, b: u32, c: u32, rows: u32, inner: u32, columns: u32): void {
  if (rows < 4 || columns < 4) {
    memory.fill(c, 0, 8 * rows * columns);
    for (let i: u32 = 0; i < rows; i++) {
      for (let k: u32 = 0; k < inner; k++)
        addRow(c + 8 * i * columns, b + 8 * k * columns, columns, load<f64>(a + 8 * (i * inner + k)));
    }
    return;
  }
  for (let j: u32 = 0; j < columns; j += 4) {
    const column = min(j, columns - 4);
    for (let i: u32 = 0; i < rows; i += 4) {
      const row = min(i, rows - 4);
      productBlock(a + 8 * row * inner, b + 8 * column, c + 8 * (row * columns + column), 8 * inner, 8 * columns);
    }
  }
}

/** Adds weighted blocks of one matrix to another. Each entry of the list is three f64: both offsets, and the weight. */
export function addBlocks(
  list: u32,
  count: u32,
  rows: u32,
  columns: u32,
  from: u32,
  fromStride: u32,
  to: u32,
  toStride: u32,
): void {
  for (let entry = list; entry < list + 24 * count; entry += 24) {
    const source = from + 8 * (load<f64>(entry) as u32);
    const target = to + 8 * (load<f64>(entry, 8) as u32);
    for (let row: u32 = 0; row < rows; row++)
      addRow(target + 8 * row * toStride, source + 8 * row * fromStride, columns, load<f64>(entry, 16));
  }
}

/**
 * Gram–Schmidt on the rows of m, the longest first, until `most` are taken or the rest is below `floor` times the first. Then
 * m ≈ Σ c qᵀ with orthonormal q. Each row of `pairs` gets one c and its q. Returns their number, and uses up m.
 */
export function pivotedRows(m: u32, rows: u32, columns: u32, most: u32, floor: f64, pairs: u32): u32 {
  const stride = 8 * (rows + columns);
  let pivot: u32 = 0;
  let longest: f64 = 0;
  let first: f64 = 0;
  let taken: u32 = 0;
  for (; taken <= most; taken++) {
    const c = pairs + taken * stride;
    longest = 0;
    for (let i: u32 = 0; i < rows; i++) {
      const row = m + 8 * i * columns;
      if (taken) {
        const share = rowDot(row, c - 8 * columns, columns);
        store<f64>(c - stride + 8 * i, share);
        addRow(row, c - 8 * columns, columns, -share);
      }
      const square = rowDot(row, row, columns);
      if (square > longest) {
        longest = square;
        pivot = row;
      }
    }
    if (!taken) first = longest;
    if (taken === most || !(longest > floor * floor * first)) break;
    const q = c + 8 * rows;
    memory.copy(q, pivot, 8 * columns);
    // A short row has kept the rounding of the long ones.
    for (let round = 0; round < 2; round++) {
      for (let earlier = pairs + 8 * rows; earlier < q; earlier += stride)
        addRow(q, earlier, columns, -rowDot(q, earlier, columns));
    }
    const length = Math.sqrt(rowDot(q, q, columns));
    if (length === 0) break;
    for (let at = q; at < q + 8 * columns; at += 8) store<f64>(at, load<f64>(at) / length);
  }
  return taken;
}

function rotateRows(a: u32, b: u32, length: u32, cos: f64, sin: f64): void {
  const c = f64x2.splat(cos);
  const s = f64x2.splat(sin);
  let at: u32 = 0;
  for (; at + 16 <= 8 * length; at += 16) {
    const x = v128.load(a + at);
    const y = v128.load(b + at);
    v128.store(a + at, f64x2.sub(f64x2.mul(c, x), f64x2.mul(s, y)));
    v128.store(b + at, plusTimes(f64x2.mul(s, x), c, y));
  }
  if (at === 8 * length) return;
  const last = load<f64>(a + at);
  store<f64>(a + at, cos * last - sin * load<f64>(b + at));
  store<f64>(b + at, sin * last + cos * load<f64>(b + at));
}

const MOST_JACOBI_SWEEPS = 40;
const ORTHOGONAL = 1e-14;

/** One-sided Jacobi: turns the rows of `pairs` until their first `rows` entries are orthogonal. `squares` gets their lengths². */
export function orthogonalRows(pairs: u32, count: u32, rows: u32, columns: u32, squares: u32): void {
  const stride = 8 * (rows + columns);
  for (let sweep = 0, hasTurned = true; ; sweep++) {
    for (let i: u32 = 0; i < count; i++)
      store<f64>(squares + 8 * i, rowDot(pairs + i * stride, pairs + i * stride, rows));
    if (!hasTurned || sweep === MOST_JACOBI_SWEEPS) return;
    hasTurned = false;
    for (let i: u32 = 0; i < count; i++) {
      for (let j = i + 1; j < count; j++) {
        const a = load<f64>(squares + 8 * i);
        const b = load<f64>(squares + 8 * j);
        const overlap = rowDot(pairs + i * stride, pairs + j * stride, rows);
        if (!(overlap * overlap > ORTHOGONAL * ORTHOGONAL * a * b)) continue;
        const zeta = (b - a) / (2 * overlap);
        const tan = (zeta < 0 ? -1 : 1) / (Math.abs(zeta) + Math.sqrt(1 + zeta * zeta));
        const cos = 1 / Math.sqrt(1 + tan * tan);
        rotateRows(pairs + i * stride, pairs + j * stride, rows + columns, cos, cos * tan);
        store<f64>(squares + 8 * i, a - tan * overlap);
        store<f64>(squares + 8 * j, b + tan * overlap);
        // Convergence is quadratic, so after only slight turns there is nothing left to check.
        hasTurned = hasTurned || overlap * overlap > ORTHOGONAL * a * b;
      }
    }
  }
}
