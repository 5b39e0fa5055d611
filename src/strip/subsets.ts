// One step of the subset construction, which makes an automaton deterministic. Equal sets are one object, and each is
// stepped once.

import type { Budget } from "../common/budget.js";
import type { Transducer } from "../tensor/transducer.js";
import type { Arc, Tape } from "./layers.js";

/** Nodes of one layer, in no order. */
export interface NodeSet {
  number: number;
  members: number[];
}

/** The first layer has one node, and so has the last. */
export const ONLY_NODE: NodeSet = { number: 0, members: [0] };

/** Numbers the distinct sets of integers below `size`. It sorts nothing: a set's hash is a sum over its members. */
export class SetNumbering {
  private count = 0;
  private readonly byHash = new Map<number, NodeSet[]>();
  /** The last call in which each integer was seen. */
  private readonly seen: Int32Array;
  private calls = 0;

  constructor(size: number) {
    this.seen = new Int32Array(size);
  }

  /** The list may have repeats. */
  of(list: readonly number[]): NodeSet {
    const { seen } = this;
    const call = ++this.calls;
    const members: number[] = [];
    let hash = 0;
    for (let i = 0; i < list.length; i++) {
      if (seen[list[i]] === call) continue;
      seen[list[i]] = call;
      members.push(list[i]);
      const mixed = Math.imul(list[i] + 1, 0x9e3779b1);
      hash = (hash + Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)) & 0x3fffffff;
    }
    const rivals = this.byHash.get(hash) ?? [];
    const known = rivals.find(
      (set) => set.members.length === members.length && set.members.every((x) => seen[x] === call),
    );
    if (known) return known;
    const set = { number: this.count++, members };
    this.byHash.set(hash, [...rivals, set]);
    return set;
  }
}

/** Gives the set that each letter leads to. `steps` has three numbers for each: a node, a letter and the next node. */
export function subsetStep(steps: readonly number[], letters: number, budget: Budget): (set: NodeSet) => NodeSet[] {
  const leaving: number[][] = [];
  let nodes = 0;
  for (let at = 0; at < steps.length; at += 3) {
    leaving[steps[at]] ??= [];
    leaving[steps[at]].push(steps[at + 1], steps[at + 2]);
    nodes = Math.max(nodes, steps[at + 2] + 1);
  }
  const sets = new SetNumbering(nodes);
  const known = new Map<NodeSet, NodeSet[]>();
  return (set) => {
    let next = known.get(set);
    if (next) return next;
    const reached = Array.from({ length: letters }, (): number[] => []);
    for (const member of set.members) {
      const own = leaving[member] ?? [];
      for (let at = 0; at < own.length; at += 2) reached[own[at]].push(own[at + 1]);
      budget.spend(own.length >> 1);
    }
    budget.spend(8 * letters);
    next = reached.map((list) => sets.of(list));
    known.set(set, next);
    return next;
  };
}

/** The step along the arcs of a column, by the letters of one tape, toward either of their ends. */
export function acrossArcs(
  arcs: readonly Arc[],
  { letters, edges }: Transducer,
  tape: Tape,
  toward: "from" | "to",
  budget: Budget,
): (set: NodeSet) => NodeSet[] {
  const steps: number[] = [];
  for (const arc of arcs) steps.push(arc[toward === "to" ? "from" : "to"], edges[arc.edge][tape], arc[toward]);
  return subsetStep(steps, letters.length, budget);
}
