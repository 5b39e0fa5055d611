// Vector algebra on a Krylov basis, lane by lane. A task is one chunk of every vector; lengths are in bytes and are
// multiples of four elements. Chunks are fixed, so sums do not depend on the number of threads.

import { plusTimes } from "./lanes";

export function dot(a: u32, b: u32, length: u32): v128 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (let x = a, y = b, end = a + length; x < end; x += 64, y += 64) {
    s0 = plusTimes(s0, v128.load(x), v128.load(y));
    s1 = plusTimes(s1, v128.load(x, 16), v128.load(y, 16));
    s2 = plusTimes(s2, v128.load(x, 32), v128.load(y, 32));
    s3 = plusTimes(s3, v128.load(x, 48), v128.load(y, 48));
  }
  return f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3));
}

/** to = Σ coefficients[i] · vector i. Four elements stay in registers, and `to` may be one of the vectors. */
function mix(basis: u32, stride: u32, count: u32, coefficients: u32, to: u32, length: u32): void {
  for (let at: u32 = 0; at < length; at += 64) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let c = coefficients, x = basis + at, end = c + count * 16; c < end; c += 16, x += stride) {
      const weight = v128.load(c);
      s0 = plusTimes(s0, weight, v128.load(x));
      s1 = plusTimes(s1, weight, v128.load(x, 16));
      s2 = plusTimes(s2, weight, v128.load(x, 32));
      s3 = plusTimes(s3, weight, v128.load(x, 48));
    }
    v128.store(to + at, s0);
    v128.store(to + at, s1, 16);
    v128.store(to + at, s2, 32);
    v128.store(to + at, s3, 48);
  }
}

/**
 * Replaces vector `slot` by a mix of vectors 0..slot, then takes its products with the same vectors while the chunk
 * is still in cache. Either half is skipped if its address is 0.
 */
export function project(
  task: u32,
  _thread: u32,
  chunk: u32,
  bytes: u32,
  basis: u32,
  stride: u32,
  slot: u32,
  coefficients: u32,
  partials: u32,
): void {
  const first = basis + task * chunk;
  const length = min(chunk, bytes - task * chunk);
  const target = first + slot * stride;
  if (coefficients) mix(first, stride, slot + 1, coefficients, target, length);
  if (!partials) return;
  for (let i: u32 = 0; i <= slot; i++) {
    v128.store(partials + (task * (slot + 1) + i) * 16, dot(first + i * stride, target, length));
  }
}

/** `joined` adds the lanes together too. */
export function sumPartials(partials: u32, tasks: u32, count: u32, to: u32, joined: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    let sum = f64x2.splat(0);
    for (let task: u32 = 0; task < tasks; task++) sum = f64x2.add(sum, v128.load(partials + (task * count + i) * 16));
    v128.store(to + i * 16, joined ? f64x2.add(sum, v128.shuffle<f64>(sum, sum, 1, 0)) : sum);
  }
}

/** Replaces the first `targets` vectors by mixes of the first `sources`. */
export function combine(
  task: u32,
  thread: u32,
  chunk: u32,
  bytes: u32,
  basis: u32,
  stride: u32,
  sources: u32,
  targets: u32,
  coefficients: u32,
  scratch: u32,
): void {
  const first = basis + task * chunk;
  const length = min(chunk, bytes - task * chunk);
  const own = scratch + thread * targets * chunk;
  for (let t: u32 = 0; t < targets; t++) {
    mix(first, stride, sources, coefficients + t * sources * 16, own + t * chunk, length);
  }
  for (let t: u32 = 0; t < targets; t++) {
    for (let at: u32 = 0; at < length; at += 16) v128.store(first + t * stride + at, v128.load(own + t * chunk + at));
  }
}

export function clear(address: usize, bytes: usize): void {
  memory.fill(address, 0, bytes);
}
