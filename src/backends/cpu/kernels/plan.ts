// The product of a planned strip: a walk down the prefix tree, where each node runs its branch's sums.
//
// `level` points at a record of five u32: the addresses of its nodes, its code and its starts, its number of classes of
// suffixes, and whether it is the last. Records follow each other. tree.ts describes a node, and
// ../../../strip/program.ts a sum. Here the places and lengths in a sum are in bytes, and its weights are addresses.

import { mapLanes, plusTimes } from "./lanes";

const LEVEL: u32 = 20;

function oneTerm(to: u32, length: u32, a: u32, wa: v128): void {
  for (let at: u32 = 0; at < length; at += 16) v128.store(to + at, f64x2.mul(wa, v128.load(a + at)));
}

function twoTerms(to: u32, length: u32, a: u32, wa: v128, b: u32, wb: v128): void {
  for (let at: u32 = 0; at < length; at += 16) {
    v128.store(to + at, plusTimes(f64x2.mul(wa, v128.load(a + at)), wb, v128.load(b + at)));
  }
}

/** Any number of terms. Four elements stay in registers while the terms go by. */
function manyTerms(to: u32, length: u32, terms: u32, end: u32, from: u32): void {
  let at: u32 = 0;
  for (; at + 64 <= length; at += 64) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let term = terms; term < end; term += 8) {
      const source = from + at + load<u32>(term);
      const weight = v128.load64_splat(load<u32>(term, 4));
      s0 = plusTimes(s0, weight, v128.load(source));
      s1 = plusTimes(s1, weight, v128.load(source, 16));
      s2 = plusTimes(s2, weight, v128.load(source, 32));
      s3 = plusTimes(s3, weight, v128.load(source, 48));
    }
    v128.store(to + at, s0);
    v128.store(to + at, s1, 16);
    v128.store(to + at, s2, 32);
    v128.store(to + at, s3, 48);
  }
  for (; at < length; at += 16) {
    let sum = f64x2.splat(0);
    for (let term = terms; term < end; term += 8) {
      sum = plusTimes(sum, v128.load64_splat(load<u32>(term, 4)), v128.load(from + at + load<u32>(term)));
    }
    v128.store(to + at, sum);
  }
}

/** Runs the sums from `code` to `stop`, on at most `most` bytes of each. */
function runSums(code: u32, stop: u32, from: u32, partial: u32, most: u32): void {
  for (let sum = code; sum < stop; ) {
    const to = partial + load<u32>(sum);
    const length = min(most, load<u32>(sum, 4));
    const count = load<u32>(sum, 8);
    const end = sum + 12 + 8 * count;
    if (count === 1) oneTerm(to, length, from + load<u32>(sum, 12), v128.load64_splat(load<u32>(sum, 16)));
    else if (count === 2) {
      const wa = v128.load64_splat(load<u32>(sum, 16));
      twoTerms(
        to,
        length,
        from + load<u32>(sum, 12),
        wa,
        from + load<u32>(sum, 20),
        v128.load64_splat(load<u32>(sum, 24)),
      );
    } else manyTerms(to, length, sum + 12, end, from);
    sum = end;
  }
}

/** Projects on the sector, by each leaf's kind. */
export function mapOrbits(
  task: u32,
  _thread: u32,
  chunk: u32,
  orbits: u32,
  leaves: u32,
  maps: u32,
  from: u32,
  to: u32,
): void {
  for (let orbit = task * chunk, end = min(orbits, orbit + chunk); orbit < end; orbit++) {
    const map = maps + 32 * load<u32>(leaves + 16 * orbit, 12);
    v128.store(to + 16 * orbit, mapLanes(map, v128.load(from + 16 * orbit)));
  }
}

/**
 * The first stage, on one piece of one class of suffixes: unfolds that piece of every run into a block that stays in
 * cache, and makes the same piece of the partial vectors of `count` nodes. A piece is its class, its first suffix and their
 * number, the address and number of the class's heads, and the bytes from one run to the next in the block.
 */
export function rootRows(
  task: u32,
  thread: u32,
  pieces: u32,
  level: u32,
  first: u32,
  count: u32,
  index: u32,
  maps: u32,
  vector: u32,
  blocks: u32,
  blockBytes: u32,
  partials: u32,
): void {
  const piece = pieces + 24 * task;
  const start = load<u32>(piece, 4);
  const length = 16 * load<u32>(piece, 8);
  const block = blocks + thread * blockBytes;
  for (let head: u32 = 0; head < load<u32>(piece, 16); head++) {
    let links = index + 4 * (start + load<u32>(load<u32>(piece, 12) + 4 * head));
    for (let at = block + head * load<u32>(piece, 20), end = at + length; at < end; at += 16, links += 4) {
      const link = load<u32>(links);
      v128.store(at, mapLanes(maps + 32 * (link & 127), v128.load(vector + 16 * (link >> 7))));
    }
  }
  const nodes = load<u32>(level) + 16 * first;
  const code = load<u32>(level, 4);
  for (let node = nodes; node < nodes + 16 * count; node += 16) {
    const starts = load<u32>(level, 8) + 4 * (load<u32>(node) * load<u32>(level, 12) + load<u32>(piece));
    const partial = partials + 16 * (load<u32>(node, 8) - load<u32>(nodes, 8) + start);
    runSums(code + 4 * load<u32>(starts), code + 4 * load<u32>(starts, 4), block, partial, length);
  }
}

/** Nodes `first` to `end`, all children of the partial vector at `from`, and everything below them. */
function descend(level: u32, first: u32, end: u32, from: u32, stack: u32, leaves: u32): void {
  const code = load<u32>(level, 4);
  const classes = 4 * load<u32>(level, 12);
  for (let index = first; index < end; index++) {
    const node = load<u32>(level) + 16 * index;
    const starts = load<u32>(level, 8) + load<u32>(node) * classes;
    const sums = code + 4 * load<u32>(starts);
    const stop = code + 4 * load<u32>(starts + classes);
    if (load<u32>(level, 16)) {
      manyTerms(leaves + 16 * index, 16, sums + 12, stop, from);
      continue;
    }
    runSums(sums, stop, from, stack, u32.MAX_VALUE);
    const length = 16 * (load<u32>(node, 24) - load<u32>(node, 8));
    descend(level + LEVEL, load<u32>(node, 12), load<u32>(node, 28), stack, stack + length, leaves);
  }
}

/** One child of a first partial vector, depth first: partial vectors shrink with each level, so they soon fit every cache. */
export function finishTree(
  task: u32,
  thread: u32,
  level: u32,
  first: u32,
  partials: u32,
  firstPartial: u32,
  stacks: u32,
  stackBytes: u32,
  leaves: u32,
): void {
  const node = first + task;
  const from = partials + 16 * (load<u32>(load<u32>(level) + 16 * node, 4) - firstPartial);
  descend(level, node, node + 1, from, stacks + thread * stackBytes, leaves);
}
