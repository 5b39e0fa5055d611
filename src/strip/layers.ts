// The transducer unrolled over the L columns of a strip. A node knows the current carry and the one guessed at the
// seam, so closed paths become paths from one first node to one last. Nodes with equal futures or pasts are merged.

import { type Budget, Numbering } from "../common/budget.js";
import type { Edge, Transducer } from "../tensor/transducer.js";

/** Leads from a node before a column to a node after it. */
export interface Arc {
  from: number;
  to: number;
  /** Stands for all edges with its letters and its weight. */
  edge: number;
}

/** Per column. Node numbers count from 0 in each layer. */
export type Layers = Arc[][];

/** The letter of an edge that makes the rows of the result: `write` for T, and `read` for its transpose. */
export type Tape = "read" | "write";
export const TAPES: readonly Tape[] = ["read", "write"];

export function otherTape(tape: Tape): Tape {
  return tape === "read" ? "write" : "read";
}

function nodeCount(arcs: readonly Arc[]): number {
  return arcs.reduce((count, arc) => Math.max(count, arc.from + 1), 0);
}

export function arcsFrom(arcs: readonly Arc[]): Arc[][] {
  const lists = Array.from({ length: nodeCount(arcs) }, (): Arc[] => []);
  for (const arc of arcs) lists[arc.from].push(arc);
  return lists;
}

function reversed(layers: Layers): Layers {
  return layers.map((arcs) => arcs.map(({ from, to, edge }) => ({ from: to, to: from, edge }))).reverse();
}

/** Drops nodes with no way to the end, and keeps one of each set of nodes whose arcs are the same. */
function mergeFutures(layers: Layers, edgeCount: number, budget: Budget): Layers {
  const merged: Layers = [];
  let classes = [0];
  for (let column = layers.length - 1; column >= 0; column--) {
    const futures = new Numbering<number[]>();
    const later = classes;
    classes = arcsFrom(layers[column]).map((arcs) => {
      budget.checkSignal();
      const future: number[] = [];
      for (const { to, edge } of arcs) if (later[to] >= 0) future.push(later[to] * edgeCount + edge);
      return future.length ? futures.of(future.sort((a, b) => a - b).join(), future) : -1;
    });
    merged[column] = futures.items.flatMap((future, from) =>
      future.map((code) => ({ from, to: Math.floor(code / edgeCount), edge: code % edgeCount })),
    );
  }
  return merged;
}

/** `labels` are equal for edges of equal weight. A path may gather one of the edges' `tags` at most. */
export function unroll(
  { edges }: Transducer,
  labels: readonly string[],
  tags: readonly number[],
  width: number,
  budget: Budget,
): Layers {
  const firstAlike = new Numbering<number>();
  const standIns = edges.map(
    (edge, i) => firstAlike.items[firstAlike.of(`${edge.read},${edge.write},${labels[i]}`, i)],
  );
  const leaving: { edge: Edge; standIn: number }[][] = [];
  for (const [i, edge] of edges.entries()) {
    leaving[edge.from] ??= [];
    leaving[edge.from].push({ edge, standIn: standIns[i] });
  }
  const carries = leaving.length;

  let layers: Layers = [];
  let nodes = leaving.map((_, seam) => seam * carries + seam);
  for (let column = 0; column < width; column++) {
    const next = new Numbering<number>();
    const arcs: Arc[] = [];
    const isLast = column === width - 1;
    for (const [node, code] of nodes.entries()) {
      const [seen, seam] = [Math.floor(code / carries ** 2), Math.floor(code / carries) % carries];
      budget.spend(4 * leaving[code % carries].length);
      for (const { edge, standIn } of leaving[code % carries]) {
        if ((isLast && edge.to !== seam) || seen + tags[standIn] > 1) continue;
        const after = ((seen + tags[standIn]) * carries + seam) * carries + edge.to;
        const to = isLast ? 0 : next.of(after, after);
        arcs.push({ from: column ? node : 0, to, edge: standIn });
      }
    }
    layers.push(arcs);
    nodes = next.items;
  }
  for (let pass = 0; pass < 2; pass++) layers = reversed(mergeFutures(layers, edges.length, budget));
  return mergeFutures(layers, edges.length, budget);
}
