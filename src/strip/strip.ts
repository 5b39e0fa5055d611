// A model on a strip of one width: its states, its symmetries and the plan of its product. It knows no back end.

import { Budget, Exhausted } from "../common/budget.js";
import { formatBytes } from "../common/bytes.js";
import type { Signal } from "../common/clock.js";
import { InputError } from "../common/errors.js";
import { range } from "../common/range.js";
import type { Model } from "../model/model.js";
import type { Part } from "../model/rules.js";
import { halfTurn } from "../tensor/half-turn.js";
import { type WordMirror, wordMirror } from "../tensor/mirror.js";
import type { Transducer } from "../tensor/transducer.js";
import { type Language, rowLanguage } from "./language.js";
import { arcCount, type Layers, type Sides, type Unrolling, unroll } from "./layers.js";
import { fusedCuts, type Outline, outlinePlan, type Plan } from "./plan.js";
import { suffixClasses } from "./suffixes.js";

export const STRIP_LIMITS = {
  /** A link has six bits for a translation. */
  width: 64,
  /** Ranks are 32-bit integers with a sign. */
  states: 2 ** 31 - 1,
  /** A link has 25 bits for an orbit. */
  orbits: 2 ** 25,
  /** Of a plan's estimated size. A back end keeps a copy of the sums, which must leave room for the vectors. */
  planBytes: 2 ** 32,
} as const;

/** Each is about a second's work, but for deferred layers, which a strip can do without. */
const STEPS = { layers: 2e7, deferred: 2e6, suffixes: 1e8, fused: 4e7, columns: 1.2e8 };

/** The states of a strip, and the paths that join them. */
export interface StateSpace {
  model: Model;
  width: number;
  transducer: Transducer;
  unrolling: Unrolling;
  layers: Layers;
  language: Language;
}

export interface PlannedStrip extends StateSpace {
  kernel: "plan";
  states: number;
  /** How many shifts of the columns are symmetries: L on a ring, and between walls only the one by 0. */
  translations: number;
  /** An estimate, a little high. */
  orbits: number;
  mirror: WordMirror | undefined;
  halfTurn: WordMirror | undefined;
  sides: Sides;
  /** About the most that `plan` takes. */
  planBytes: number;
  /** Written out when it is first read, so that a strip whose vectors do not fit can be refused without it. */
  readonly plan: Plan;
}

export class NoConfiguration extends InputError {}

function tooIntricate({ name }: Model, width: number): string {
  return `${name} is too intricate to plan at width ${width}; a narrower strip, or smaller particles or offsets, may do`;
}

/**
 * Moves of equal weight and coverage are merged, unless `role` tells their parts apart. A row lays one tagged rod at
 * most.
 */
export function stateSpaceOf(
  model: Model,
  transducer: Transducer,
  width: number,
  { role, signal }: { role?: (part: Part) => unknown; signal?: Signal | undefined } = {},
): StateSpace {
  if (width > STRIP_LIMITS.width) throw new InputError(`width ${width} is over the limit of ${STRIP_LIMITS.width}`);
  const parts = transducer.edges.map(({ move }) => model.rules.moves[move].parts);
  const labels = parts.map(
    (own) => `${own.map((part) => [part.cells.length && part.kind, part.cells.length, role?.(part)])}`,
  );
  const tags = parts.map((own) => own.filter(({ rod }) => rod?.tagged && !(rod.inRow && rod.behind)).length);
  const unrolling = { width, labels, tags };
  const layers = unroll(transducer, unrolling, "guessed", new Budget(STEPS.layers, tooIntricate(model, width), signal));
  const language = rowLanguage(transducer, layers, signal);
  if (language.count === 0)
    throw new NoConfiguration(`${model.name} has no configuration at width ${width} with these weights`);
  return { model, width, transducer, unrolling, layers, language };
}

/**
 * The fused plan, unless it is too large. A stage for each column has the fewest paths: it amounts to storing each
 * column's sparse matrix, once for all the prefixes and suffixes of a class.
 */
function bestOutline(outline: (cuts: readonly number[], steps: number) => Outline, fused: readonly number[]): Outline {
  const width = fused[fused.length - 1];
  try {
    const own = fused.length < width && outline(fused, STEPS.fused);
    if (own && own.bytes <= STRIP_LIMITS.planBytes) return own;
  } catch (error) {
    if (!(error instanceof Exhausted)) throw error;
  }
  return outline(range(1, width), STEPS.columns);
}

/** With fewer states than this for each arc of a column, a second set of layers takes longer to plan than it saves. */
const STATES_PER_ARC = 8;

/**
 * Interactions within a row make a carry that depends on the word being written. T knows that word's first letters, and so
 * gains by deferring the seam. Its transpose knows the last letters of its input, which settle a guess.
 */
function sidesOf(
  { model: { rules }, width, transducer, unrolling, layers, language }: StateSpace,
  signal?: Signal,
): Sides {
  const interacts = rules.form === "states" || rules.contacts;
  try {
    if (interacts && !transducer.walls && language.count * width >= STATES_PER_ARC * arcCount(layers))
      return { read: layers, write: unroll(transducer, unrolling, "deferred", new Budget(STEPS.deferred, "", signal)) };
  } catch (error) {
    if (!(error instanceof Exhausted)) throw error;
  }
  return { read: layers, write: layers };
}

/** `assembled` plans one stage for the whole row, which is the sparse matrix. */
export function planStrip(rows: StateSpace, assembled: boolean, signal?: Signal): PlannedStrip {
  const { model, width, transducer, language } = rows;
  const states = language.count;
  const translations = transducer.walls ? 1 : width;
  /** A ring may be turned about any column, and a strip between walls only about its middle. */
  const centred = (map: WordMirror | undefined, axis: number): WordMirror | undefined =>
    map && transducer.walls ? { ...map, slides: map.slides.map((slide) => slide - axis + width - 1) } : map;
  const mirror = centred(wordMirror(transducer, language.settled), transducer.mirror?.[0].slide ?? 0);
  const orbits = Math.min(
    states,
    Math.ceil(states / ((mirror ? 2 : 1) * translations) + 2 * states ** (0.5 + 1 / width)),
  );
  if (states > STRIP_LIMITS.states || orbits > STRIP_LIMITS.orbits) {
    const most = Math.min(STRIP_LIMITS.states, (states / orbits) * STRIP_LIMITS.orbits);
    throw new InputError(
      `${model.name} has ${states.toPrecision(2)} states at width ${width}, and the engine can address ${most.toPrecision(2)}`,
    );
  }
  const complaint = assembled
    ? `the assembled matrix of ${model.name} is too large at width ${width}; use the factored operator`
    : tooIntricate(model, width);
  const { table } = language;
  const sides = sidesOf(rows, signal);
  const suffixes = suffixClasses(transducer, sides, table, new Budget(STEPS.suffixes, complaint, signal));
  const outline = (cuts: readonly number[], steps: number): Outline =>
    outlinePlan({ transducer, sides, table, budget: new Budget(steps, complaint, signal) }, suffixes, cuts);
  const chosen = assembled
    ? outline([width], STEPS.fused)
    : bestOutline(outline, fusedCuts(width, states, model.geometry.hasWalls));
  if (chosen.bytes > STRIP_LIMITS.planBytes)
    throw new Exhausted(`${complaint} (its plan would take up to ${formatBytes(chosen.bytes)})`);
  let { finish } = chosen;
  return {
    ...rows,
    kernel: "plan",
    states,
    translations,
    orbits,
    mirror,
    sides,
    planBytes: chosen.bytes,
    halfTurn: centred(halfTurn(model.rules, transducer), 0),
    get plan(): Plan {
      const plan = finish();
      finish = (): Plan => plan;
      return plan;
    },
  };
}
