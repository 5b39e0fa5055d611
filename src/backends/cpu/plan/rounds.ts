// How the first stage of a product is cut up: its nodes into rounds whose partial vectors fit the room for them, and its
// input into pieces that stay in the cache. kernels/plan.ts describes a piece.

import { range } from "../../../common/range.js";
import type { PlannedStrip } from "../../../strip/strip.js";
import type { Machine } from "../machine.js";
import type { Tree } from "./tables.js";

export const ELEMENT = 16;
/** Elements of an unfolded block: it should stay in the first cache or two. */
const BLOCK = 3072;
/** As in kernels/plan.ts, it stands for a head that no sum reads. */
const UNREAD = 2 ** 32 - 1;
const PIECE_WORDS = 6;

export interface Round {
  first: number;
  end: number;
  firstPartial: number;
  firstChild: number;
  children: number;
  /** The address of its pieces, and their number. */
  pieces: number;
  pieceCount: number;
}

/** The length of the pieces of each class of suffixes. It is odd in cache lines, so that runs do not evict each other. */
export function pieceLengths({ plan }: PlannedStrip): number[] {
  return plan.heads.map(({ length }, own) =>
    Math.min(plan.stages[0].counts[own], 4 * (Math.floor(BLOCK / 4 / length) | 1)),
  );
}

function piecesFor(machine: Machine, strip: PlannedStrip, side: number, branches: readonly number[]): number[] {
  const { heads, stages } = strip.plan;
  const { counts, programs } = stages[0];
  const { code, starts } = programs[side];
  const lengths = pieceLengths(strip);
  return counts.flatMap((count, own) => {
    const read = heads[own].map(() => UNREAD);
    for (const group of branches.map((branch) => branch * counts.length + own)) {
      for (let at = starts[group]; at < starts[group + 1]; ) {
        const end = at + 3 + 2 * code[at + 2];
        for (at += 3; at < end; at += 2) read[code[at]] = heads[own][code[at]];
      }
    }
    const common = [machine.holding(read), read.length, ELEMENT * lengths[own]];
    const firsts = range(0, Math.ceil(count / lengths[own]) - 1).map((piece) => piece * lengths[own]);
    return firsts.flatMap((first) => [own, first, Math.min(lengths[own], count - first), ...common]);
  });
}

/** For the nodes from `firstNode` on, with `room` bytes for their partial vectors. `side` is 0 for T, and 1 for its transpose. */
export function roundsOf(
  machine: Machine,
  strip: PlannedStrip,
  tree: Tree,
  room: number,
  side: number,
  firstNode: number,
): Round[] {
  const [{ nodes: address, count }] = tree.levels;
  const nodes = machine.u32(address, 4 * (count + 1)).slice();
  const rounds: Round[] = [];
  for (let first = firstNode, end = first + 1; first < count; first = end++) {
    const firstPartial = nodes[4 * first + 2];
    while (end < count && ELEMENT * ((nodes[4 * end + 6] - firstPartial) >>> 0) <= room) end++;
    const firstChild = nodes[4 * first + 3];
    const pieces = piecesFor(
      machine,
      strip,
      side,
      range(first, end - 1).map((node) => nodes[4 * node]),
    );
    const children = nodes[4 * end + 3] - firstChild;
    rounds.push({
      first,
      end,
      firstPartial,
      firstChild,
      children,
      pieces: machine.holding(pieces),
      pieceCount: pieces.length / PIECE_WORDS,
    });
  }
  return rounds;
}
