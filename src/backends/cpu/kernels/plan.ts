// The product of a planned strip: a walk down the prefix tree, where each node runs its branch's sums.
//
// `level` points at a record of five u32: the addresses of its nodes, its code and its starts, its number of classes of
// suffixes, and whether it is the last. Records follow each other. tree.ts describes a node. `slopes` is 0, or else what
// `runDualSums` takes.

import { mapLanes } from "./lanes";
import { oneElement, runDualSums, runSums } from "./sums";

const LEVEL: u32 = 20;
/** Stands for a head that no sum reads. */
const UNREAD: u32 = u32.MAX_VALUE;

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

/** Each state takes its orbit's amplitude, times the phase that its link names. */
function expand(to: u32, length: u32, index: u32, maps: u32, vector: u32): void {
  for (let at = to, links = index, end = to + length; at < end; at += 16, links += 4) {
    const link = load<u32>(links);
    v128.store(at, mapLanes(maps + 32 * (link & 127), v128.load(vector + 16 * (link >> 7))));
  }
}

/** The same for a folded vector, with a link for each orbit. */
export function followLinks(
  task: u32,
  _thread: u32,
  chunk: u32,
  orbits: u32,
  links: u32,
  maps: u32,
  from: u32,
  to: u32,
): void {
  const first = task * chunk;
  expand(to + 16 * first, 16 * min(chunk, orbits - first), links + 4 * first, maps, from);
}

function signed(link: u32, maps: u32, vector: u32): v128 {
  return f64x2.mul(v128.load(maps + 32 * (link & 127)), v128.load(vector + 16 * (link >> 7)));
}

/** The same where the lanes do not mix. */
function expandReal(to: u32, length: u32, index: u32, maps: u32, vector: u32): void {
  let at = to;
  let links = index;
  for (const end = to + (length & ~63); at < end; at += 64, links += 16) {
    v128.store(at, signed(load<u32>(links), maps, vector));
    v128.store(at, signed(load<u32>(links, 4), maps, vector), 16);
    v128.store(at, signed(load<u32>(links, 8), maps, vector), 32);
    v128.store(at, signed(load<u32>(links, 12), maps, vector), 48);
  }
  for (const end = to + length; at < end; at += 16, links += 4) v128.store(at, signed(load<u32>(links), maps, vector));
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
  isReal: u32,
  slopes: u32,
): void {
  const piece = pieces + 24 * task;
  const start = load<u32>(piece, 4);
  const length = 16 * load<u32>(piece, 8);
  const block = blocks + thread * blockBytes;
  for (let head: u32 = 0; head < load<u32>(piece, 16); head++) {
    const rank = load<u32>(load<u32>(piece, 12) + 4 * head);
    if (rank === UNREAD) continue;
    const links = index + 4 * (start + rank);
    const run = block + head * load<u32>(piece, 20);
    if (isReal) expandReal(run, length, links, maps, vector);
    else expand(run, length, links, maps, vector);
  }
  const nodes = load<u32>(level) + 16 * first;
  const code = load<u32>(level, 4);
  for (let node = nodes; node < nodes + 16 * count; node += 16) {
    const starts = load<u32>(level, 8) + 4 * (load<u32>(node) * load<u32>(level, 12) + load<u32>(piece));
    const partial = partials + 16 * (load<u32>(node, 8) - load<u32>(nodes, 8) + start);
    const sums = code + 4 * load<u32>(starts);
    const stop = code + 4 * load<u32>(starts, 4);
    if (slopes) runDualSums(sums, stop, block, partial, length, slopes);
    else runSums(sums, stop, block, partial, length);
  }
}

/** Nodes `first` to `end`, all children of the partial vector at `from`, and everything below them. */
function descend(level: u32, first: u32, end: u32, from: u32, stack: u32, leaves: u32, slopes: u32): void {
  const code = load<u32>(level, 4);
  const classes = 4 * load<u32>(level, 12);
  for (let index = first; index < end; index++) {
    const node = load<u32>(level) + 16 * index;
    const starts = load<u32>(level, 8) + load<u32>(node) * classes;
    const sums = code + 4 * load<u32>(starts);
    const stop = code + 4 * load<u32>(starts + classes);
    if (load<u32>(level, 16)) {
      if (slopes) runDualSums(sums, stop, from, leaves + 16 * index, 16, slopes);
      else oneElement(leaves + 16 * index, sums + 12, stop, from);
      continue;
    }
    if (slopes) runDualSums(sums, stop, from, stack, u32.MAX_VALUE, slopes);
    else runSums(sums, stop, from, stack, u32.MAX_VALUE);
    const length = 16 * (load<u32>(node, 24) - load<u32>(node, 8));
    descend(level + LEVEL, load<u32>(node, 12), load<u32>(node, 28), stack, stack + length, leaves, slopes);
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
  slopes: u32,
): void {
  const node = first + task;
  const from = partials + 16 * (load<u32>(load<u32>(level) + 16 * node, 4) - firstPartial);
  descend(level, node, node + 1, from, stacks + thread * stackBytes, leaves, slopes);
}
