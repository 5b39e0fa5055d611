// The QR factorisation Y = U T by Gram–Schmidt, four columns at a time. Y becomes U, and a second matrix X becomes X T⁻¹.
// Both have `size` columns and are stored row by row.

import { plusTimes } from "../lanes";
import { setMultiple, tile } from "./product";

/** A column that loses so much of its squared length keeps too much of the rounding of what it lost, and goes round again. */
const CANCELLATION: f64 = 1 / 16;

/** The squared lengths of four columns. */
function squaredLengths(panel: u32, rows: u32, stride: u32, to: u32): void {
  let left = f64x2.splat(0);
  let right = left;
  for (let row = panel, end = panel + rows * stride; row < end; row += stride) {
    left = plusTimes(left, v128.load(row), v128.load(row));
    right = plusTimes(right, v128.load(row, 16), v128.load(row, 16));
  }
  v128.store(to, left);
  v128.store(to, right, 16);
}

/** The scalar products of one of four columns with all four. */
function overlaps(panel: u32, column: u32, rows: u32, stride: u32, to: u32): void {
  let left = f64x2.splat(0);
  let right = left;
  let nextLeft = left;
  let nextRight = left;
  for (let row = panel, end = panel + rows * stride; row < end; row += 2 * stride) {
    const next = row + stride;
    const own = v128.load64_splat(row + 8 * column);
    const nextOwn = v128.load64_splat(next + 8 * column);
    left = plusTimes(left, own, v128.load(row));
    right = plusTimes(right, own, v128.load(row, 16));
    nextLeft = plusTimes(nextLeft, nextOwn, v128.load(next));
    nextRight = plusTimes(nextRight, nextOwn, v128.load(next, 16));
  }
  v128.store(to, f64x2.add(left, nextLeft));
  v128.store(to, f64x2.add(right, nextRight), 16);
}

/** Each of four columns becomes itself times a factor, plus a multiple of one of them. `mix` holds the multiples, then the factors. */
function eliminate(panel: u32, column: u32, rows: u32, stride: u32, mix: u32): void {
  const leftShare = v128.load(mix);
  const rightShare = v128.load(mix, 16);
  const leftFactor = v128.load(mix, 32);
  const rightFactor = v128.load(mix, 48);
  for (let row = panel, end = panel + rows * stride; row < end; row += stride) {
    const own = v128.load64_splat(row + 8 * column);
    v128.store(row, plusTimes(f64x2.mul(leftFactor, v128.load(row)), own, leftShare));
    v128.store(row, plusTimes(f64x2.mul(rightFactor, v128.load(row, 16)), own, rightShare), 16);
  }
}

/** Adds to four columns of a matrix its earlier columns times `shares`. */
function addEarlier(matrix: u32, rows: u32, stride: u32, first: u32, shares: u32): void {
  for (let row = matrix, end = matrix + rows * stride; row < end; row += 4 * stride)
    tile(row + 8 * first, row, stride, 8, shares, stride, first, true);
}

/**
 * `diagonal` gets that of T. A column whose length comes to less than `floor` times the longest before it is set to zero.
 * `scratch` has room for one square block and 16 numbers.
 */
export function gramSchmidt(
  y: u32,
  yRows: u32,
  x: u32,
  xRows: u32,
  size: u32,
  floor: f64,
  diagonal: u32,
  scratch: u32,
): void {
  const stride: u32 = 8 * size;
  const before = scratch + size * stride;
  const mix = before + 64;
  let longest: f64 = 0;
  for (let first: u32 = 0; first < size; first += 4) {
    const panel = y + 8 * first;
    for (let column: u32 = 0; column < 4; column++) store<f64>(diagonal + 8 * (first + column), 1);
    for (let round = 0, isDone = false; round < 3 && !isDone; round++) {
      squaredLengths(panel, yRows, stride, before);
      if (first) {
        for (let earlier: u32 = 0; earlier < first; earlier += 4)
          tile(scratch + earlier * stride, y + 8 * earlier, 8, stride, panel, stride, yRows, false);
        setMultiple(scratch, scratch, first * stride, -1);
        addEarlier(y, yRows, stride, first, scratch);
        addEarlier(x, xRows, stride, first, scratch);
      }
      isDone = true;
      for (let column: u32 = 0; column < 4; column++) {
        overlaps(panel, column, yRows, stride, mix);
        const square = load<f64>(mix + 8 * column);
        const entry = diagonal + 8 * (first + column);
        const length = load<f64>(entry) * Math.sqrt(square);
        const isKept = length > floor * longest;
        store<f64>(entry, isKept ? length : 0);
        if (isKept && square < CANCELLATION * load<f64>(before + 8 * column)) isDone = false;
        if (length > longest) longest = length;
        for (let other: u32 = 0; other < 4; other++) {
          store<f64>(mix + 8 * other, isKept && other > column ? -load<f64>(mix + 8 * other) / square : 0);
          store<f64>(mix + 8 * other, other !== column ? 1 : isKept ? 1 / Math.sqrt(square) : 0, 32);
        }
        eliminate(panel, column, yRows, stride, mix);
        eliminate(x + 8 * first, column, xRows, stride, mix);
      }
    }
  }
}
