// The sums that make up a product.
//
// A product applies the columns of the strip in stages. After a stage, a partial vector belongs to one prefix of the word
// being written. It has a block for each node of the unrolled transducer and class of suffixes still to be read, with an
// amplitude for each suffix. A branch (branches.ts) makes the next partial vector: each of its blocks is a weighted sum
// of contiguous runs of the last one. A term of that sum is a path across the stage (stage-paths.ts) whose string,
// put before the block's suffixes, leads to a block of the last partial vector.

import { largest } from "../common/range.js";
import { otherTape, type Tape } from "./layers.js";
import type { Paths, StagePaths } from "./stage-paths.js";
import type { Suffixes } from "./suffixes.js";

/** The sums of one stage, for T or for its transpose. */
export interface Program {
  /**
   * A sum is: its place in the partial vector that it writes, its length, its number of terms, and a (source, weight)
   * for each.
   */
  code: Uint32Array;
  /** Where the sums of each [branch][class of suffixes] start in the code, and where the last ones end. */
  starts: Uint32Array;
  /** The most words between two starts. */
  longest: number;
  /** Per branch, the length of the partial vector that it makes. */
  lengths: number[];
  /** Multiply-adds, per branch. */
  work: number[];
}

/** The partial vectors of one class of prefixes. */
interface Layout {
  nodes: number[];
  /** Per node of the layer, its place among those, or ABSENT. */
  places: Int32Array;
  /** [class of suffixes][place among the nodes]: where the block starts, or ABSENT. */
  blocks: Int32Array;
  /** The indices of the blocks that are not absent. */
  present: number[];
  length: number;
}

const ABSENT = -1;

/** The paths of one branch, sorted by their last node. */
interface Terms {
  /** For each node of the branch's layout, where its paths start. */
  firsts: Int32Array;
  /** Three numbers for each path: its first node's place, where its string's `sources` start, and its weight. */
  paths: Int32Array;
}

function sortedTerms(paths: Paths, { nodes, places }: Layout, classes: number): Terms {
  const firsts = new Int32Array(nodes.length + 2);
  for (let at = 2; at < paths.length; at += 4) firsts[places[paths[at]] + 2] += 3;
  for (let place = 2; place < firsts.length; place++) firsts[place] += firsts[place - 1];
  const sorted = new Int32Array((3 * paths.length) / 4);
  for (let at = 0; at < paths.length; at += 4) {
    const place = places[paths[at + 2]] + 1;
    sorted[firsts[place]++] = paths[at];
    sorted[firsts[place]++] = 2 * classes * paths[at + 1];
    sorted[firsts[place]++] = paths[at + 3];
  }
  return { firsts, paths: sorted };
}

/** [string][class after the stage]: the class of its suffixes with the string before them, or ABSENT, and their offset. */
function sourceTable(
  suffixes: Suffixes,
  { begin, end, strings }: StagePaths,
  letters: number,
  sourceOf: (offset: number) => number,
): Int32Array {
  const steps = suffixes.slice(begin, end).map((classes, column) => {
    const step = new Int32Array(2 * letters * suffixes[begin + column + 1].length).fill(ABSENT);
    for (const [own, { runs }] of classes.entries())
      for (const { letter, rest, offset } of runs) step.set([own, offset], 2 * (rest * letters + letter));
    return step;
  });
  const classes = suffixes[end].length;
  const sources = new Int32Array(2 * classes * strings.length).fill(ABSENT);
  const lengths = [0];
  for (let string = 1; string < strings.length; string++) {
    lengths[string] = lengths[strings[string].before] + 1;
    for (let rest = 0; lengths[string] === steps.length && rest < classes; rest++) {
      let own = rest;
      let offset = 0;
      for (let left = string, column = steps.length - 1; left && own !== ABSENT; left = strings[left].before) {
        const at = 2 * (own * letters + strings[left].letter);
        offset += steps[column][at + 1];
        own = steps[column--][at];
      }
      if (own === ABSENT) continue;
      sources[2 * (string * classes + rest)] = own;
      sources[2 * (string * classes + rest) + 1] = sourceOf(offset);
    }
  }
  return sources;
}

/** Marks with 0 the blocks to which a branch gives a term. `open` says which nodes each class of suffixes can follow. */
function markBlocks(from: Layout, to: Layout, { firsts, paths }: Terms, sources: Int32Array, open: number[][]): void {
  const { nodes, places, blocks } = to;
  const stride = from.nodes.length;
  for (let rest = 0; rest < open.length; rest++) {
    for (const node of open[rest]) {
      const place = places[node];
      const block = rest * nodes.length + place;
      if (place === ABSENT) continue;
      for (let at = firsts[place]; at < firsts[place + 1] && blocks[block] === ABSENT; at += 3) {
        const own = sources[paths[at + 1] + 2 * rest];
        if (own !== ABSENT && from.blocks[own * stride + paths[at]] !== ABSENT) blocks[block] = 0;
      }
    }
  }
}

function placeBlocks(layout: Layout, counts: readonly number[]): void {
  const { nodes, blocks, present } = layout;
  for (let block = 0; block < blocks.length; block++) {
    if (blocks[block] === ABSENT) continue;
    present.push(block);
    blocks[block] = layout.length;
    layout.length += counts[Math.floor(block / nodes.length)];
  }
}

/** Appends the sums of one branch to `code`, from `starts[0]` on, and fills in the other starts. Returns their work. */
function writeSums(
  from: Layout,
  { nodes, blocks, present }: Layout,
  { firsts, paths }: Terms,
  sources: Int32Array,
  counts: readonly number[],
  code: Uint32Array,
  starts: Uint32Array,
): number {
  const stride = from.nodes.length;
  let end = starts[0];
  let work = 0;
  for (let rest = 0, i = 0; rest < counts.length; starts[++rest] = end) {
    for (; i < present.length && present[i] < (rest + 1) * nodes.length; i++) {
      const place = present[i] - rest * nodes.length;
      const sum = end;
      end += 3;
      for (let at = firsts[place]; at < firsts[place + 1]; at += 3) {
        const own = sources[paths[at + 1] + 2 * rest];
        const base = own === ABSENT ? ABSENT : from.blocks[own * stride + paths[at]];
        if (base === ABSENT) continue;
        code[end++] = base + sources[paths[at + 1] + 2 * rest + 1];
        code[end++] = paths[at + 2];
      }
      code[sum] = blocks[present[i]];
      code[sum + 1] = counts[rest];
      code[sum + 2] = (end - sum - 3) >> 1;
      work += counts[rest] * code[sum + 2];
    }
  }
  return work;
}

/** Per class of suffixes after a stage, the nodes from which the input can spell them. */
function openNodes(suffixes: Suffixes, end: number, tape: Tape): number[][] {
  return suffixes[end].map(({ nodes }) => nodes[otherTape(tape)].members);
}

/**
 * About the bytes that `programs` would take, found at little cost. It is high, as it takes every path for a term of
 * every class of suffixes that can follow it.
 */
export function programBytes(suffixes: Suffixes, stages: readonly StagePaths[], tape: Tape): number {
  let words = 0;
  for (const { end, targets, paths, strings, lastNodes } of stages) {
    const classes: number[] = [];
    for (const nodes of openNodes(suffixes, end, tape))
      for (const node of nodes) classes[node] = 1 + (classes[node] ?? 0);
    const sums = lastNodes.map((nodes) => nodes.reduce((sum, node) => sum + (classes[node] ?? 0), 0));
    for (const [branch, own] of paths.entries()) {
      words += 3 * sums[targets[branch]];
      for (let at = 2; at < own.length; at += 4) words += 2 * (classes[own[at]] ?? 0);
    }
    const blocks = lastNodes.reduce((sum, { length }) => sum + length, 0);
    words += suffixes[end].length * (targets.length + 2 * strings.length + blocks);
  }
  return 4 * words;
}

function blankLayout(nodes: number[], nodeCount: number, classes: number): Layout {
  const places = new Int32Array(nodeCount).fill(ABSENT);
  for (let place = 0; place < nodes.length; place++) places[nodes[place]] = place;
  return { nodes, places, blocks: new Int32Array(nodes.length * classes).fill(ABSENT), present: [], length: 0 };
}

/** The programs of all stages. `sourceOf` renames the sources of the first, which are ranks of words. */
export function programs(
  suffixes: Suffixes,
  stages: readonly StagePaths[],
  tape: Tape,
  letters: number,
  sourceOf: (rank: number) => number,
): Program[] {
  let layouts = [blankLayout([0], 1, 1)];
  layouts[0].blocks[0] = 0;
  return stages.map((stage) => {
    const { begin, end, parents, targets, paths, lastNodes } = stage;
    const counts = suffixes[end].map(({ count }) => count);
    const open = openNodes(suffixes, end, tape);
    const sources = sourceTable(suffixes, stage, letters, begin ? Number : sourceOf);
    const nodeCount = 1 + largest([...open, ...lastNodes].map(largest));

    // A class of prefixes has a block wherever one of its branches has a term. A whole word always has its amplitude.
    const before = layouts;
    layouts = lastNodes.map((nodes) => blankLayout(nodes, nodeCount, counts.length));
    const terms = paths.map((own, branch) => {
      const layout = layouts[targets[branch]];
      const sorted = sortedTerms(own, layout, counts.length);
      if (end === suffixes.length - 1) layout.blocks[0] = 0;
      markBlocks(before[parents[branch]], layout, sorted, sources, open);
      return sorted;
    });
    for (const layout of layouts) placeBlocks(layout, counts);

    let code = new Uint32Array(0);
    const starts = new Uint32Array(targets.length * counts.length + 1);
    const work = terms.map((own, branch) => {
      const layout = layouts[targets[branch]];
      const ownStarts = starts.subarray(branch * counts.length);
      const most = ownStarts[0] + 3 * layout.present.length + counts.length * own.paths.length;
      if (most > code.length) {
        const longer = new Uint32Array(Math.max(most, 2 * code.length));
        longer.set(code.subarray(0, ownStarts[0]));
        code = longer;
      }
      return writeSums(before[parents[branch]], layout, own, sources, counts, code, ownStarts);
    });
    let longest = 0;
    for (let i = 1; i < starts.length; i++) longest = Math.max(longest, starts[i] - starts[i - 1]);
    const lengths = targets.map((target) => layouts[target].length);
    return { code: code.slice(0, starts[starts.length - 1]), starts, longest, lengths, work };
  });
}
