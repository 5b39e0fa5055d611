// The weighted sums of a plan. ../../../strip/program.ts describes a sum. Here its places and lengths are in bytes, and its
// weights are addresses.
//
// A term is decoded once for as many elements as the registers can hold sums of.

import { plusTimes } from "./lanes";

function weightOf(term: u32): v128 {
  return v128.load64_splat(load<u32>(term, 4));
}

function oneTerm(to: u32, length: u32, term: u32, from: u32): void {
  const weight = weightOf(term);
  let a = from + load<u32>(term);
  let at = to;
  for (const end = to + (length & ~63); at < end; at += 64, a += 64) {
    v128.store(at, f64x2.mul(weight, v128.load(a)));
    v128.store(at, f64x2.mul(weight, v128.load(a, 16)), 16);
    v128.store(at, f64x2.mul(weight, v128.load(a, 32)), 32);
    v128.store(at, f64x2.mul(weight, v128.load(a, 48)), 48);
  }
  for (const end = to + length; at < end; at += 16, a += 16) v128.store(at, f64x2.mul(weight, v128.load(a)));
}

function sixElements(to: u32, terms: u32, end: u32, from: u32): void {
  let source = from + load<u32>(terms);
  let weight = weightOf(terms);
  let s0 = f64x2.mul(weight, v128.load(source));
  let s1 = f64x2.mul(weight, v128.load(source, 16));
  let s2 = f64x2.mul(weight, v128.load(source, 32));
  let s3 = f64x2.mul(weight, v128.load(source, 48));
  let s4 = f64x2.mul(weight, v128.load(source, 64));
  let s5 = f64x2.mul(weight, v128.load(source, 80));
  for (let term = terms + 8; term < end; term += 8) {
    source = from + load<u32>(term);
    weight = weightOf(term);
    s0 = plusTimes(s0, weight, v128.load(source));
    s1 = plusTimes(s1, weight, v128.load(source, 16));
    s2 = plusTimes(s2, weight, v128.load(source, 32));
    s3 = plusTimes(s3, weight, v128.load(source, 48));
    s4 = plusTimes(s4, weight, v128.load(source, 64));
    s5 = plusTimes(s5, weight, v128.load(source, 80));
  }
  v128.store(to, s0);
  v128.store(to, s1, 16);
  v128.store(to, s2, 32);
  v128.store(to, s3, 48);
  v128.store(to, s4, 64);
  v128.store(to, s5, 80);
}

/** The elements at 0, `second`, `third` and `last` bytes, which may repeat. */
function fourElements(to: u32, terms: u32, end: u32, from: u32, second: u32, third: u32, last: u32): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (let term = terms; term < end; term += 8) {
    const source = from + load<u32>(term);
    const weight = weightOf(term);
    s0 = plusTimes(s0, weight, v128.load(source));
    s1 = plusTimes(s1, weight, v128.load(source + second));
    s2 = plusTimes(s2, weight, v128.load(source + third));
    s3 = plusTimes(s3, weight, v128.load(source + last));
  }
  v128.store(to, s0);
  v128.store(to + second, s1);
  v128.store(to + third, s2);
  v128.store(to + last, s3);
}

export function oneElement(to: u32, terms: u32, end: u32, from: u32): void {
  let sum = f64x2.splat(0);
  for (let term = terms; term < end; term += 8) sum = plusTimes(sum, weightOf(term), v128.load(from + load<u32>(term)));
  v128.store(to, sum);
}

/** Runs the sums from `code` to `stop`, on at most `most` bytes of each. */
export function runSums(code: u32, stop: u32, from: u32, partial: u32, most: u32): void {
  for (let sum = code; sum < stop; ) {
    const to = partial + load<u32>(sum);
    const length = min(most, load<u32>(sum, 4));
    const terms = sum + 12;
    const end = terms + 8 * load<u32>(sum, 8);
    sum = end;
    if (length === 16) oneElement(to, terms, end, from);
    else if (length <= 64) fourElements(to, terms, end, from, 16, min(32, length - 16), length - 16);
    else if (end <= terms + 8) {
      if (end === terms) memory.fill(to, 0, length);
      else oneTerm(to, length, terms, from);
    } else if (length < 96) {
      fourElements(to, terms, end, from, 16, 32, 48);
      fourElements(to + length - 64, terms, end, from + length - 64, 16, 32, 48);
    } else {
      // The last six may overlap those before them, which are then made twice.
      for (let at: u32 = 0; at < length; at += 96) {
        const first = min(at, length - 96);
        sixElements(to + first, terms, end, from + first);
      }
    }
  }
}

/** The same in dual numbers: the second lane is the derivative of the first. A weight's derivative lies `slopes` bytes after it. */
export function runDualSums(code: u32, stop: u32, from: u32, partial: u32, most: u32, slopes: u32): void {
  for (let sum = code; sum < stop; ) {
    const to = partial + load<u32>(sum);
    const length = min(most, load<u32>(sum, 4));
    const terms = sum + 12;
    const end = terms + 8 * load<u32>(sum, 8);
    sum = end;
    for (let at: u32 = 0; at < length; at += 32) {
      const next = min(16, length - 16 - at);
      let s0 = f64x2.splat(0);
      let s1 = s0;
      let across = s0;
      for (let term = terms; term < end; term += 8) {
        const source = from + at + load<u32>(term);
        const a = v128.load(source);
        const b = v128.load(source + next);
        s0 = plusTimes(s0, weightOf(term), a);
        s1 = plusTimes(s1, weightOf(term), b);
        across = plusTimes(across, v128.load64_splat(load<u32>(term, 4) + slopes), v128.shuffle<f64>(a, b, 0, 2));
      }
      const zero = f64x2.splat(0);
      v128.store(to + at, f64x2.add(s0, v128.shuffle<f64>(zero, across, 0, 2)));
      v128.store(to + at + next, f64x2.add(s1, v128.shuffle<f64>(zero, across, 0, 3)));
    }
  }
}
