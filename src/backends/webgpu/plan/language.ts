// A planned strip's words, as the table that plan/words.wgsl reads.

import { firstKinds } from "../../../strip/sector.js";
import type { PlannedStrip } from "../../../strip/strip.js";
import { mirrorTables } from "../../../tensor/mirror.js";

/** The fields before `data`. */
const HEADER = 19;

/** The runs of each node of each column: their letter, their node in the next column, and their first rank. */
type Automaton = { letter: number; rest: number; offset: number }[][][];

function dictionary({ language, transducer }: PlannedStrip): Automaton {
  const size = transducer.letters.length;
  const automaton: Automaton = [];
  let later = [1];
  for (const targets of language.table.toReversed()) {
    const nodes: Automaton[number] = [];
    const counts: number[] = [];
    for (let state = 0; state * size < targets.length; state++) {
      [nodes[state], counts[state]] = [[], 0];
      for (const [letter, rest] of targets.subarray(state * size, (state + 1) * size).entries()) {
        if (rest < 0) continue;
        nodes[state].push({ letter, rest, offset: counts[state] });
        counts[state] += later[rest];
      }
    }
    automaton.unshift(nodes);
    later = counts;
  }
  return automaton;
}

export function languageTable(strip: PlannedStrip): Uint32Array {
  const { width, translations, mirror, halfTurn, plan, transducer } = strip;
  const words = Array<number>(HEADER).fill(0);
  const add = (list: ArrayLike<number>): number => {
    const at = words.length - HEADER;
    for (let i = 0; i < list.length; i++) words.push(list[i]);
    return at;
  };
  const addAutomaton = (automaton: Automaton): number =>
    automaton.reduceRight(
      (later, nodes) =>
        nodes.map((runs) =>
          add([runs.length, ...runs.flatMap(({ letter, rest, offset }) => [offset, letter, later[rest]])]),
        ),
      [0],
    )[0];
  const wordMaps = [mirror, halfTurn].flatMap((map) => [map?.slides.length ?? 0, ...mirrorTables(map, width).map(add)]);
  const lists = [
    firstKinds(width),
    plan.walk,
    plan.onward,
    plan.stages.flatMap(({ lengths }) => lengths),
    plan.stages.map(({ end }) => end),
    plan.heads.map((ranks) => add(ranks)),
  ];
  const suffixes = plan.suffixes.slice(0, -1).map((classes) => classes.map(({ runs }) => runs));
  const header = [
    width,
    translations,
    transducer.letters.length,
    ...wordMaps,
    ...lists.map((list) => add(list)),
    ...[dictionary(strip), suffixes].map(addAutomaton),
  ];
  const table = new Uint32Array(words);
  table.set(header);
  return table;
}
