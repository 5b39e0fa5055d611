// Products of dense matrices of f64, in tiles of four rows and four columns. Strides are in bytes.

import { plusTimes } from "../lanes";
import { dot } from "../vectors";

/**
 * The tile at c becomes a b, or has that added to it. Its sums stay in registers. The entry (i, k) of a lies at
 * a + i · aRow + k · aStep, so a may be transposed. The rows of b and c are `stride` apart, and `inner` is even.
 */
export function tile(c: u32, a: u32, aRow: u32, aStep: u32, b: u32, stride: u32, inner: u32, adds: bool): void {
  let s00 = f64x2.splat(0);
  let s01 = s00;
  let s10 = s00;
  let s11 = s00;
  let s20 = s00;
  let s21 = s00;
  let s30 = s00;
  let s31 = s00;
  if (adds) {
    s00 = v128.load(c);
    s01 = v128.load(c, 16);
    s10 = v128.load(c + stride);
    s11 = v128.load(c + stride, 16);
    s20 = v128.load(c + 2 * stride);
    s21 = v128.load(c + 2 * stride, 16);
    s30 = v128.load(c + 3 * stride);
    s31 = v128.load(c + 3 * stride, 16);
  }
  const end = b + inner * stride;
  let x = a;
  let y = b;
  if (aRow === 8) {
    do {
      const left = v128.load(y);
      const right = v128.load(y, 16);
      let weight = v128.load64_splat(x);
      s00 = plusTimes(s00, weight, left);
      s01 = plusTimes(s01, weight, right);
      weight = v128.load64_splat(x, 8);
      s10 = plusTimes(s10, weight, left);
      s11 = plusTimes(s11, weight, right);
      weight = v128.load64_splat(x, 16);
      s20 = plusTimes(s20, weight, left);
      s21 = plusTimes(s21, weight, right);
      weight = v128.load64_splat(x, 24);
      s30 = plusTimes(s30, weight, left);
      s31 = plusTimes(s31, weight, right);
      x += aStep;
      y += stride;
    } while (y < end);
  } else {
    do {
      const left = v128.load(y);
      const right = v128.load(y, 16);
      let weight = v128.load64_splat(x);
      s00 = plusTimes(s00, weight, left);
      s01 = plusTimes(s01, weight, right);
      weight = v128.load64_splat(x + aRow);
      s10 = plusTimes(s10, weight, left);
      s11 = plusTimes(s11, weight, right);
      weight = v128.load64_splat(x + 2 * aRow);
      s20 = plusTimes(s20, weight, left);
      s21 = plusTimes(s21, weight, right);
      weight = v128.load64_splat(x + 3 * aRow);
      s30 = plusTimes(s30, weight, left);
      s31 = plusTimes(s31, weight, right);
      x += aStep;
      y += stride;
    } while (y < end);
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

/** Rows `first` to `end` of c = a b, or of c += a b, for square blocks. All three numbers are multiples of four. */
export function multiply(
  c: u32,
  a: u32,
  isTransposed: bool,
  b: u32,
  size: u32,
  first: u32,
  end: u32,
  adds: bool,
): void {
  const stride: u32 = 8 * size;
  const aRow = isTransposed ? 8 : stride;
  const aStep = isTransposed ? stride : 8;
  for (let i = first; i < end; i += 4) {
    for (let j: u32 = 0; j < stride; j += 32)
      tile(c + i * stride + j, a + i * aRow, aRow, aStep, b + j, stride, size, adds);
  }
}

export function transpose(to: u32, from: u32, size: u32): void {
  const stride: u32 = 8 * size;
  for (let i: u32 = 0; i < size; i += 2) {
    for (let x = from + i * stride, y = to + 8 * i, end = x + stride; x < end; x += 16, y += 2 * stride) {
      const upper = v128.load(x);
      const lower = v128.load(x + stride);
      v128.store(y, v128.shuffle<f64>(upper, lower, 0, 2));
      v128.store(y + stride, v128.shuffle<f64>(upper, lower, 1, 3));
    }
  }
}

/** `bytes` is a multiple of 64, here and below. */
export function scalarProduct(a: u32, b: u32, bytes: u32): f64 {
  const sum = dot(a, b, bytes);
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

export function setMultiple(to: u32, from: u32, bytes: u32, factor: f64): void {
  const both = f64x2.splat(factor);
  for (let x = from, y = to, end = from + bytes; x < end; x += 64, y += 64) {
    v128.store(y, f64x2.mul(both, v128.load(x)));
    v128.store(y, f64x2.mul(both, v128.load(x, 16)), 16);
    v128.store(y, f64x2.mul(both, v128.load(x, 32)), 32);
    v128.store(y, f64x2.mul(both, v128.load(x, 48)), 48);
  }
}

export function addMultiple(to: u32, from: u32, bytes: u32, factor: f64): void {
  const both = f64x2.splat(factor);
  for (let x = from, y = to, end = from + bytes; x < end; x += 64, y += 64) {
    v128.store(y, plusTimes(v128.load(y), both, v128.load(x)));
    v128.store(y, plusTimes(v128.load(y, 16), both, v128.load(x, 16)), 16);
    v128.store(y, plusTimes(v128.load(y, 32), both, v128.load(x, 32)), 32);
    v128.store(y, plusTimes(v128.load(y, 48), both, v128.load(x, 48)), 48);
  }
}
