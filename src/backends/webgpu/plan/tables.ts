// Makes the tables of a planned strip on the device, so that the host's work does not grow with the states.
//
// They are the orbits' representatives, the index that links each state to its orbit, and the prefix tree of the
// representatives. Each list is made in two passes: one marks and counts its entries, and after a running total, the
// other writes them.

import census from "../../../../shaders/census.wgsl";
import link from "../../../../shaders/plan/link.wgsl";
import orbits from "../../../../shaders/plan/orbits.wgsl";
import span from "../../../../shaders/plan/span.wgsl";
import tree from "../../../../shaders/plan/tree.wgsl";
import words from "../../../../shaders/plan/words.wgsl";
import { largest, tabulate } from "../../../common/range.js";
import { wordCounts } from "../../../strip/language.js";
import type { PlannedStrip } from "../../../strip/strip.js";
import { runningTotals, sampleNodes } from "../census.js";
import { wrongly } from "../guard.js";
import { cover, kernel } from "../kernel.js";
import type { Workspace } from "../workspace.js";
import { languageTable } from "./language.js";

const ORBITS = kernel("plan orbits", 1000, census, words, orbits);
const TREE = kernel("plan tree", 100, words, tree);
const LINK = kernel("plan link", 400, census, words, span, link);
export const TABLE_KERNELS = [ORBITS, TREE, LINK];
/** Words in a piece of the index, at most. */
const PIECE = 2 ** 22;
/** As in span.wgsl. */
export const BUNDLE = 4;
export const SPAN_WORDS = 7;

/** A range of the table of spans, and how many suffixes and bundles of them it holds. span.wgsl defines both. */
export interface Spans {
  suffixes: number;
  bundles: number;
  first: number;
  count: number;
}

/** A part of the index that fits one buffer. It holds some suffixes, with every prefix that the first stage reads. */
export interface Piece {
  words: number;
  spans: Spans;
}

/** A place at which a level may be cut: before this node, whose partial vector and children start here. */
export interface Cut {
  node: number;
  branch: number;
  start: number;
  child: number;
}

export interface PlanTables {
  size: number;
  kinds: GPUBuffer;
  /** A link for each orbit, where the strip has a half turn. */
  turned: GPUBuffer | undefined;
  spans: { words: Uint32Array; buffer: GPUBuffer };
  pieces: (Piece & { index: GPUBuffer })[];
  /** The last cut is the end of the level. `programs` are for T and its transpose. */
  levels: (TreeLevel & { spans: Spans; programs: Record<"starts" | "code", GPUBuffer>[] })[];
}

interface TreeLevel {
  nodes: GPUBuffer;
  cuts: Cut[];
}

export function pieceWords({ states, plan }: PlannedStrip, limit: number): number {
  return Math.max(largest(plan.heads.map(({ length }) => length)), Math.min(states, PIECE, Math.floor(limit / 16)));
}

/** Per stage, the prefixes of all words. */
export function prefixCounts({ language, transducer, plan }: PlannedStrip): number[] {
  const counts = wordCounts(language.table, transducer.letters.length);
  return plan.stages.map(({ end }) => counts[end].reduce((sum, count) => sum + count));
}

function layOutSpans(strip: PlannedStrip, limit: number): { words: Uint32Array; pieces: Piece[]; levels: Spans[] } {
  const { stages, heads } = strip.plan;
  const words: number[] = [];
  const begin = (): Spans => ({ suffixes: 0, bundles: 0, first: words.length / SPAN_WORDS, count: 0 });
  const add = (to: Spans, length: number, ...rest: number[]): void => {
    words.push(to.suffixes, to.bundles, ...rest, length);
    to.bundles += Math.ceil(length / BUNDLE);
    to.suffixes += length;
    to.count++;
  };
  const most = pieceWords(strip, limit);
  const pieces = [{ words: 0, spans: begin() }];
  for (const [own, count] of stages[0].counts.entries()) {
    for (let place = 0; place < count; ) {
      if (pieces[pieces.length - 1].words + heads[own].length > most) pieces.push({ words: 0, spans: begin() });
      const piece = pieces[pieces.length - 1];
      const length = Math.min(count - place, Math.floor((most - piece.words) / heads[own].length));
      add(piece.spans, length, own, place, piece.words, length);
      piece.words += length * heads[own].length;
      place += length;
    }
  }
  const levels = stages.map(({ counts }) => {
    const all = begin();
    for (const [own, count] of counts.entries()) add(all, count, own, 0, 0, 1);
    return all;
  });
  return { words: new Uint32Array(words), pieces, levels };
}

async function growTree(
  strip: PlannedStrip,
  tables: Workspace,
  temporary: Workspace,
  language: GPUBuffer,
  ranks: GPUBuffer,
  size: number,
): Promise<TreeLevel[]> {
  const { stages } = strip.plan;
  // Per level, the most nodes that it can have.
  const rooms = prefixCounts(strip).map((count) => Math.min(count, size));
  const nodes = rooms.map((room) => tables.zeros(16 * room));
  const [lengths, ...befores] = tabulate(3, () => temporary.zeros(4 * (size + 1)));
  const totals = stages.map(({ end, firstBranch }, stage) => {
    const before = befores[stage % 2];
    const [parents, parentsBefore] = [nodes[stage - 1], befores[1 - (stage % 2)]];
    const buffers = { before, lengths, language, nodes: nodes[stage], parents, parentsBefore, ranks };
    const uniform = { orbits: size, begin: stages[stage - 1]?.end ?? 0, end, firstBranch };
    temporary.run(TREE, buffers, { ...uniform, writes: false }, cover(size + 1));
    const sums = Promise.all([before, lengths].map((marks) => runningTotals(temporary, marks, size)));
    temporary.run(TREE, buffers, { ...uniform, writes: true }, cover(size));
    return sums;
  });
  const [sums, samples] = await Promise.all([
    Promise.all(totals),
    Promise.all(nodes.map((level, stage) => sampleNodes(temporary, level, rooms[stage], "f64"))),
  ]);
  return samples.map(({ step, words }, stage) => {
    const [count, elements] = sums[stage];
    if (count === 0 || count > rooms[stage]) throw wrongly(`a level of the tree has ${count} nodes`);
    const cuts = tabulate(Math.ceil(count / step), (i) => ({
      node: i * step,
      branch: words[4 * i],
      start: words[4 * i + 2],
      child: words[4 * i + 3],
    }));
    return {
      nodes: nodes[stage],
      cuts: [...cuts, { node: count, branch: 0, start: elements, child: sums[stage + 1]?.[0] ?? 0 }],
    };
  });
}

/** What lasts goes in `tables`, and the rest in `temporary`. */
export async function planTables(strip: PlannedStrip, tables: Workspace, temporary: Workspace): Promise<PlanTables> {
  const { states, translations, plan } = strip;
  const language = temporary.holding(languageTable(strip));
  const entries = Math.ceil(states / 32);
  const [masks, counts] = tabulate(2, () => temporary.zeros(4 * (entries + 1)));
  temporary.run(ORBITS, { masks, counts, language }, { words: states, lists: false }, cover(entries));
  const size = await runningTotals(temporary, counts, entries);
  if (size > states || 2 * translations * size < states) throw wrongly(`${states} states fall into ${size} orbits`);
  const [ranks, kinds] = [temporary.zeros(4 * size), tables.zeros(4 * size)];
  temporary.run(ORBITS, { masks, counts, language, ranks, kinds }, { words: states, lists: true }, cover(entries));

  const layout = layOutSpans(strip, tables.device.bindingLimit);
  const spans = { words: layout.words, buffer: tables.holding(layout.words) };
  const pieces = layout.pieces.map((piece) => {
    const index = tables.zeros(4 * piece.words);
    temporary.run(
      LINK,
      { masks, counts, language, index, spans: spans.buffer },
      { words: piece.words, firstSpan: piece.spans.first, spans: piece.spans.count, turns: false },
      cover(piece.words),
    );
    return { index, ...piece };
  });
  const turned = strip.halfTurn && tables.zeros(4 * size);
  if (turned) {
    const uniform = { words: size, firstSpan: 0, spans: 0, turns: true };
    temporary.run(LINK, { masks, counts, language, index: turned, spans: spans.buffer, ranks }, uniform, cover(size));
  }
  const levels = (await growTree(strip, tables, temporary, language, ranks, size)).map((level, stage) => ({
    spans: layout.levels[stage],
    programs: plan.stages[stage].programs.map(({ starts, code }) => ({
      starts: tables.holding(starts),
      code: tables.holding(code),
    })),
    ...level,
  }));
  return { size, kinds, turned, spans, pieces, levels };
}
