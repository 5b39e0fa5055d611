// The prefixes of the words that a product makes, sorted into classes that can be continued alike. The columns are cut
// into stages. A branch is a pair: a class at the start of a stage, and one string of letters across the stage.

import { type Budget, Numbering } from "../common/budget.js";
import type { Transducer } from "../tensor/transducer.js";
import type { Table } from "./language.js";
import { type Sides, TAPES, type Tape } from "./layers.js";
import { acrossArcs, type NodeSet, ONLY_NODE } from "./subsets.js";

interface PrefixClass {
  /** Where the prefixes lead in the automaton that accepts the strip's words. */
  state: number;
  /** The sideways bonds (nodes of layers.ts) that are possible after them, if T reads them and if it writes them. */
  nodes: Record<Tape, NodeSet>;
  /** The letters that may follow, with the class that each leads to. */
  next?: { letter: number; to: PrefixClass }[];
}

/** The branches of one class, letter by letter. After the last letter of the stage stands the number of a branch. */
export type Trie = { letter: number; below: Trie | number }[];

export interface StageBranches {
  /** The stage spans these columns, without `end`. */
  begin: number;
  end: number;
  /** Per class before the stage. */
  tries: Trie[];
  /** Per branch, its class before the stage, and after it. */
  parents: number[];
  targets: number[];
}

/**
 * The period of a prefix that grows by a letter, or 0 if no word with it is the largest of its rotations (the rule of
 * Fredricksen, Kessler and Maiorana).
 */
function periodAfter(prefix: readonly number[], period: number, letter: number): number {
  const expected = prefix.length ? prefix[prefix.length - period] : letter;
  return letter > expected ? 0 : letter === expected ? period : prefix.length + 1;
}

/** `cuts` are the columns at which the stages end. What is spent of `budget` is a rough count of elementary operations. */
export function stageBranches(
  transducer: Transducer,
  sides: Sides,
  table: Table,
  cuts: readonly number[],
  budget: Budget,
): StageBranches[] {
  const size = transducer.letters.length;
  const known = table.map(() => new Numbering<PrefixClass>());
  const steps = table.map((_, column) =>
    TAPES.map((tape) => acrossArcs(sides[tape][column], transducer, tape, "to", budget)),
  );
  const successors = (own: PrefixClass, column: number): NonNullable<PrefixClass["next"]> => {
    if (own.next) return own.next;
    budget.spend(size);
    const reached = TAPES.map((tape, i) => steps[column][i](own.nodes[tape]));
    own.next = [];
    for (let letter = 0; letter < size; letter++) {
      const state = table[column][own.state * size + letter];
      if (state < 0) continue;
      budget.spend(40);
      // After the last column nothing follows, so the nodes no longer tell classes apart.
      const [read, write] = reached.map((sets) => (column < table.length - 1 ? sets[letter] : ONLY_NODE));
      const make = (): PrefixClass => ({ state, nodes: { read, write } });
      own.next.push({ letter, to: known[column].item(`${state} ${read.number} ${write.number}`, make) });
    }
    return own.next;
  };

  let classes: PrefixClass[] = [{ state: 0, nodes: { read: ONLY_NODE, write: ONLY_NODE } }];
  return cuts.map((end, stage) => {
    const begin = stage ? cuts[stage - 1] : 0;
    const after = new Map<PrefixClass, number>();
    const targets: number[] = [];
    const grow = (own: PrefixClass, prefix: number[], period: number): Trie | number => {
      budget.spend(20 + size);
      if (begin + prefix.length === end) {
        if (!after.has(own)) after.set(own, after.size);
        return targets.push(Number(after.get(own))) - 1;
      }
      return successors(own, begin + prefix.length).flatMap(({ letter, to }) => {
        // Only the first stage knows the whole prefix, and so can leave out what no representative of a ring starts with.
        const longer = stage || transducer.walls ? period : periodAfter(prefix, period, letter);
        return longer ? [{ letter, below: grow(to, [...prefix, letter], longer) }] : [];
      });
    };
    const parents: number[] = [];
    const tries = classes.map((own, parent) => {
      const trie = grow(own, [], 1) as Trie;
      while (parents.length < targets.length) parents.push(parent);
      return trie;
    });
    classes = [...after.keys()];
    return { begin, end, tries, parents, targets };
  });
}

/**
 * All tries as one table. At place + letter stands the next place, or −1, or at the end of a stage the branch, counted
 * over all stages. `onward[branch]` is the place at which the next stage starts.
 */
export function walkTable(stages: readonly StageBranches[], letters: number): { walk: Int32Array; onward: Int32Array } {
  const walk: number[] = [];
  let firstBranch = 0;
  const enter = (trie: Trie): number => {
    const place = walk.length;
    for (let letter = 0; letter < letters; letter++) walk.push(-1);
    for (const { letter, below } of trie)
      walk[place + letter] = typeof below === "number" ? firstBranch + below : enter(below);
    return place;
  };
  const starts = stages.map(({ tries, targets }) => {
    const places = tries.map(enter);
    firstBranch += targets.length;
    return places;
  });
  const onward = stages.flatMap(({ targets }, stage) => targets.map((target) => starts[stage + 1]?.[target] ?? -1));
  return { walk: Int32Array.from(walk), onward: Int32Array.from(onward) };
}
