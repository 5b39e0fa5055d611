// The transducer unrolled over the L columns of a strip. A node knows the current carry and what it takes to close the
// ring (seam.ts), so closed paths become paths from one first node to one last. Nodes with equal futures or pasts are merged.

import { type Budget, Numbering } from "../common/budget.js";
import type { Transducer } from "../tensor/transducer.js";
import { Seam, type Step, type Thread } from "./seam.js";

/** Leads from a node before a column to a node after it. */
export interface Arc extends Step {
  from: number;
  to: number;
}

/** While nodes are merged, a number stands for each distinct step. */
type Link = Pick<Arc, "from" | "to"> & { step: number };

/** Per column. Node numbers count from 0 in each layer. */
export type Layers = Arc[][];

/** The letter of an edge that makes the rows of the result: `write` for T, and `read` for its transpose. */
export type Tape = "read" | "write";
export const TAPES: readonly Tape[] = ["read", "write"];

/** The layers that T goes through as it makes each tape's word. They may be the same. */
export type Sides = Record<Tape, Layers>;

/** A plan's weights begin with one for each of their arcs, in this order. */
export function distinctSides({ write, read }: Sides): Layers[] {
  return write === read ? [write] : [write, read];
}

export function arcCount(layers: Layers): number {
  return layers.reduce((sum, { length }) => sum + length, 0);
}

export function otherTape(tape: Tape): Tape {
  return tape === "read" ? "write" : "read";
}

export function arcsFrom<Item extends { from: number }>(arcs: readonly Item[]): Item[][] {
  const lists: Item[][] = [];
  for (const arc of arcs) {
    while (lists.length <= arc.from) lists.push([]);
    lists[arc.from].push(arc);
  }
  return lists;
}

function reversed(layers: Link[][]): Link[][] {
  return layers.map((links) => links.map(({ from, to, step }) => ({ from: to, to: from, step }))).reverse();
}

/** Drops nodes with no way to the end, and keeps one of each set of nodes whose arcs are the same. */
function mergeFutures(layers: Link[][], stepCount: number, budget: Budget): Link[][] {
  const merged: Link[][] = [];
  let classes = [0];
  for (let column = layers.length - 1; column >= 0; column--) {
    const futures = new Numbering<number[]>();
    const later = classes;
    classes = arcsFrom(layers[column]).map((links) => {
      budget.checkSignal();
      const future: number[] = [];
      for (const { to, step } of links) if (later[to] >= 0) future.push(later[to] * stepCount + step);
      return future.length ? futures.of(future.sort((a, b) => a - b).join(), future) : -1;
    });
    merged[column] = futures.items.flatMap((future, from) =>
      future.map((code) => ({ from, to: Math.floor(code / stepCount), step: code % stepCount })),
    );
  }
  return merged;
}

export interface Unrolling {
  width: number;
  /** Per edge. They are equal for moves that need not be told apart. */
  labels: readonly string[];
  /** Per edge. A path may gather one at most. */
  tags: readonly number[];
}

/** `closure` says whether a path guesses the carry at the seam, or puts that off. */
export function unroll(
  transducer: Transducer,
  { width, labels, tags }: Unrolling,
  closure: "guessed" | "deferred",
  budget: Budget,
): Layers {
  const { edges } = transducer;
  const moves = new Numbering<number>();
  const names = edges.map(({ read, write }, i) => moves.of(`${read},${write},${labels[i]}`, i));
  const steps = new Numbering<Step>();
  const numberOf = (edge: number, factors: Step["factors"]): number =>
    steps.of(`${names[edge]}:${factors}`, { edge, factors });
  const plain = edges.map(({ factors }, edge) => numberOf(edge, factors));
  const stepOf = (edge: number, factors: Step["factors"]): number =>
    factors === edges[edge].factors ? plain[edge] : numberOf(edge, factors);

  const seam = new Seam(transducer, names, budget);
  let layers: Link[][] = [];
  let nodes = (closure === "guessed" ? seam.guesses.map((thread) => [thread]) : [seam.guesses]).map((threads) => ({
    threads,
    seen: 0,
  }));
  for (let column = 0; column < width; column++) {
    const next = new Numbering<{ threads: Thread[]; seen: number }>();
    const links: Link[] = [];
    for (const [node, { threads, seen: before }] of nodes.entries()) {
      const link = (edge: number, factors: Step["factors"], after?: Thread[]): void => {
        const seen = before + tags[edge];
        if (seen > 1) return;
        const key = after?.length === 1 ? 2 * (after[0][1] * edges.length + after[0][0]) + seen : `${seen} ${after}`;
        const to = after ? next.of(key, { threads: after, seen }) : 0;
        links.push({ from: column ? node : 0, to, step: stepOf(edge, factors) });
      };
      if (column < width - 1) seam.advance(threads, link);
      else seam.close(threads, link);
    }
    layers.push(links);
    nodes = next.items;
  }
  const { items } = steps;
  for (let pass = 0; pass < 2; pass++) layers = reversed(mergeFutures(layers, items.length, budget));
  return mergeFutures(layers, items.length, budget).map((links) =>
    links.map(({ from, to, step }) => ({ from, to, edge: items[step].edge, factors: items[step].factors })),
  );
}
