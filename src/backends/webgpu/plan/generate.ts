// Writes the sums of one stage as WGSL, for siblings.wgsl. Nothing is then decoded as the product runs.
//
// The code has a case for each class of prefixes and class of suffixes. Cases hold only arithmetic, and share one run of
// loads and one of stores. So invocations of different cases still reach memory together, and the code compiles quickly.
// Places and weights come from tables, so the stages in the middle of a strip share one kernel, as other widths often do.

import parents from "../../../../shaders/plan/parents.wgsl";
import phase from "../../../../shaders/plan/phase.wgsl";
import root from "../../../../shaders/plan/root.wgsl";
import siblings from "../../../../shaders/plan/siblings.wgsl";
import span from "../../../../shaders/plan/span.wgsl";
import { Numbering } from "../../../common/budget.js";
import { largest, tabulate } from "../../../common/range.js";
import type { Stage } from "../../../strip/plan.js";
import { inBoth, type Kernel } from "../kernel.js";

export interface GeneratedStage {
  kernel(batch: number, isReal: boolean): Kernel;
  offsets: Uint32Array;
  /** Which of the plan's weights the code reads, in order. */
  weights: number[];
}

/** Past these, a stage's code would spill from the registers, or take long to compile. */
const MOST = {
  /** Words of the program, which has two for a term. */
  code: 5000,
  /** Loads and stores of one invocation. */
  amplitudes: 56,
  /** A parent has a bit for each. */
  children: 32,
};

/** A device compiles each kernel once. */
const known = new Map<string, Kernel>();

/** Per branch, its place among those of its class. */
export function siblingPlaces({ parents: classes }: Stage): number[] {
  const places: number[] = [];
  for (const [branch, own] of classes.entries()) places.push(own === classes[branch - 1] ? places[branch - 1] + 1 : 0);
  return places;
}

/** The statements that set the sources s0, s1, …, and those that make results y and places p from their amplitudes x. */
interface Case {
  label: number;
  loads: number;
  stores: number;
  sources: string[];
  results: string[];
}

type Tables = Record<"offsets" | "weights", number[]>;

/**
 * Appends numbers to a table that the code reads four at a time. Gives the statements that load them, and an expression
 * for each.
 */
function fromTable(table: number[], numbers: readonly number[], name: string, first: string): [string[], string[]] {
  const start = table.length / 4;
  const vectors = Math.ceil(numbers.length / 4);
  table.push(...tabulate(4 * vectors, (i) => numbers[i] ?? 0));
  return [
    tabulate(vectors, (i) => `let ${name}${i} = ${name}[${first}${start + i}u];`),
    numbers.map((_, i) => `${name}${i >> 2}.${"xyzw"[i % 4]}`),
  ];
}

function caseOf(stage: Stage, side: number, parent: number, own: number, tables: Tables): Case {
  const { counts, lengths, parents: classes } = stage;
  const { code, starts } = stage.programs[side];
  const [sources, weights] = [new Numbering<number>(), new Numbering<number>()];
  const offsets: number[] = [];
  const children: { length: number; sums: { place: number; terms: number[][] }[] }[] = [];
  for (let branch = classes.indexOf(parent); classes[branch] === parent; branch++) {
    const sums: (typeof children)[number]["sums"] = [];
    for (let at = starts[branch * counts.length + own]; at < starts[branch * counts.length + own + 1]; ) {
      const [place, , count] = code.subarray(at, at + 3);
      const terms: number[][] = [];
      for (at += 3; terms.length < count; at += 2)
        terms.push([weights.of(code[at + 1], code[at + 1]), sources.of(code[at], code[at])]);
      sums.push({ place: offsets.push(place) - 1, terms });
    }
    children.push({ length: offsets.push(lengths[branch]) - 1, sums });
  }

  const [loadSources, source] = fromTable(tables.offsets, sources.items, "offsets", "");
  const [loadOffsets, offset] = fromTable(tables.offsets, offsets, "offsets", "");
  const [loadWeights, weight] = fromTable(tables.weights, weights.items, "weights", "w + ");
  let stores = 0;
  const results = children.flatMap(({ length, sums }, branch) => [
    `child = childOf(${branch}u, ${offset[length]});`,
    ...sums.map(({ place, terms }) => {
      const sum = terms.map(([w, x]) => `${weight[w]} * x${x}`).join(" + ") || "Element()";
      return `p${stores} = within(child, ${offset[place]}); y${stores++} = ${sum};`;
    }),
  ]);
  return {
    label: parent * counts.length + own,
    loads: source.length,
    stores,
    sources: [...loadSources, ...source.map((each, i) => `s${i} = ${each};`)],
    results: [...loadOffsets, ...loadWeights, ...results],
  };
}

/** Chooses a case by bisection. Some compilers turn a switch into a ladder, and merge every variable at each rung. */
function choice(cases: readonly Case[], part: "sources" | "results"): string[] {
  if (cases.length === 1) return ["{", ...cases[0][part], "}"];
  const half = cases.length >> 1;
  const [lower, upper] = [cases.slice(0, half), cases.slice(half)].map((some) => choice(some, part));
  return [`if (classes < ${cases[half].label}u) {`, ...lower, "} else {", ...upper, "}"];
}

/** Nothing where the stage is too intricate. `side` is 0 for T, and 1 for its transpose. */
export function generateStage(stage: Stage, side: number, isFirst: boolean): GeneratedStage | undefined {
  const { counts, programs } = stage;
  if (programs[side].code.length > MOST.code || largest(siblingPlaces(stage)) >= MOST.children) return undefined;
  const firsts = [0];
  for (const [own, count] of counts.entries()) firsts.push(firsts[own] + count);
  const tables: Tables = { offsets: [], weights: [] };
  fromTable(tables.offsets, firsts, "offsets", "");
  const cases = [...new Set(stage.parents)].flatMap((parent) =>
    counts.map((_, own) => caseOf(stage, side, parent, own, tables)),
  );
  const [loads, stores] = [largest(cases.map((own) => own.loads)), largest(cases.map((own) => own.stores))];
  if (loads + stores > MOST.amplitudes) return undefined;

  const sums = [
    `const CLASSES = ${counts.length}u;`,
    "fn sums(classes: u32, w: u32) {",
    ...tabulate(loads, (i) => `var s${i} = NONE;`),
    ...choice(cases, "sources"),
    ...tabulate(loads, (i) => `let x${i} = load(s${i});`),
    "var child: u32;",
    ...tabulate(stores, (i) => `var p${i} = NONE; var y${i}: Element;`),
    ...choice(cases, "results"),
    ...tabulate(stores, (i) => `store(p${i}, y${i});`),
    "}",
  ].join("\n");

  const kernels: Kernel[] = [];
  const kernel = (batch: number, isReal: boolean): Kernel => {
    const variant = 2 * Number(batch > 1) + Number(isReal);
    if (kernels[variant]) return kernels[variant];
    // With one point the weights lie at constant addresses, which are the cheapest to load.
    const stride = `const WEIGHT_STRIDE = ${batch > 1 ? tables.weights.length / 4 : 0}u;`;
    const parts = [
      stride,
      ...(isFirst ? [`const IS_REAL = ${isReal};`, span, phase, root] : [parents]),
      siblings,
      sums,
    ];
    kernels[variant] = known.get(parts.join()) ?? inBoth("generated stage", 3 * (loads + stores), ...parts).f32;
    known.set(parts.join(), kernels[variant]);
    return kernels[variant];
  };
  return { kernel, offsets: Uint32Array.from(tables.offsets), weights: tables.weights };
}
