// Site states with pair weights, and the permutations of the states that leave them unchanged.

import { InputError } from "../common/errors.js";
import { tabulate } from "../common/range.js";
import { alternatives } from "../common/spelling.js";
import { type Geometry, type Offset, reached, rowOf, wideTurn } from "./lattice.js";
import { MODEL_LIMITS } from "./limits.js";
import { type Compiled, type Coupling, grouped, type Move, type Part, type Weigh } from "./rules.js";
import type { ModelFile } from "./schema.js";

/** A symmetry that hides longer than this is passed over, which costs time and no accuracy. */
const MOST_TRIALS = 20_000;

function isForward([column, row]: Offset): boolean {
  return row > 0 || (row === 0 && column > 0);
}

/** The coupling at any offset, with the factors of a pair in the order asked for. */
class Couplings {
  readonly byOffset = new Map<string, Coupling>();

  constructor(private readonly states: number) {}

  at(offset: Offset): (a: number, b: number) => number[] {
    const forward: Offset = isForward(offset) ? offset : [-offset[0], -offset[1]];
    const row = (): number[][] => Array.from({ length: this.states }, () => []);
    const coupling = this.byOffset.get(forward.join()) ?? { offset: forward, factors: row().map(row) };
    this.byOffset.set(forward.join(), coupling);
    return forward === offset ? (a, b) => coupling.factors[a][b] : (a, b) => coupling.factors[b][a];
  }
}

/** Between sites, by offsets in lattice steps. */
function couplingsOf(file: ModelFile, kinds: string[], weigh: Weigh): Couplings {
  const couplings = new Couplings(kinds.length);
  const { pairs = [] } = file;
  if (pairs.flatMap(({ offsets }) => offsets).length > MODEL_LIMITS.offsets)
    throw new InputError(`the pairs have more offsets than the limit of ${MODEL_LIMITS.offsets}`);
  for (const [index, { offsets, weights }] of pairs.entries()) {
    const place = `pairs[${index}]`;
    const twice = offsets.find((offset, i) => offsets.findIndex((other) => other.join() === offset.join()) < i);
    if (twice) throw new InputError(`${place} has the offset [${twice.join(", ")}] twice`);
    if (offsets.some(([a, b]) => a === 0 && b === 0))
      throw new InputError(`${place} has the offset [0, 0], which pairs a site with itself`);
    const seen = new Set<string>();
    for (const [key, source] of Object.entries(weights)) {
      const names = key.trim().split(/\s+/);
      if (names.length !== 2) throw new InputError(`${place}.weights has "${key}"; a key is two states, as in "a b"`);
      const unknown = names.find((name) => !kinds.includes(name));
      if (unknown !== undefined)
        throw new InputError(`${place}.weights: "${unknown}" is not a state; ${alternatives(unknown, kinds)}`);
      if (seen.has(names.join(" "))) throw new InputError(`${place}.weights has "${names.join(" ")}" twice`);
      seen.add(names.join(" "));
      const [a, b] = names.map((name) => kinds.indexOf(name));
      const factors = weigh(source, "pairs", index, "weights", key);
      for (const [x, y] of offsets)
        couplings
          .at([x, y])(a, b)
          .push(...factors);
    }
  }
  return couplings;
}

/** All that a permutation of the states must keep, as one comparable value for each ordered pair. */
function fingerprints(
  moves: readonly Pick<Move, "factors">[],
  couplings: Couplings,
  offsets: readonly Offset[],
  label: (factors: readonly number[]) => string,
): string[][] {
  const pairs = offsets.map((offset) => couplings.at(offset));
  return moves.map((move, a) =>
    moves.map((_, b) => [move.factors, ...pairs.map((at) => at(a, b))].map(label).join(";")),
  );
}

/** A permutation that carries one table into the other, found by backtracking. `admits` narrows each choice. */
function findPermutation(
  from: string[][],
  to: string[][],
  admits: (state: number, image: number, images: number[]) => boolean,
): number[] | undefined {
  const images: number[] = [];
  let trials = 0;
  const extend = (state: number): boolean => {
    if (state === from.length) return true;
    for (let shift = 0; shift < from.length && trials++ < MOST_TRIALS; shift++) {
      const image = (state + shift) % from.length;
      if (images.includes(image) || !admits(state, image, images)) continue;
      images.push(image);
      const fits = images.every(
        (other, b) => from[state][b] === to[image][other] && from[b][state] === to[other][image],
      );
      if (fits && extend(state + 1)) return true;
      images.pop();
    }
    return false;
  };
  return extend(0) ? images : undefined;
}

/** A cell's state is that of all its sites. Pairs within a cell go into its own weight. */
function cellRules(
  geometry: Geometry,
  weights: readonly Pick<Move, "factors">[],
  ofSites: Couplings,
): { moves: Move[]; couplings: Couplings } {
  const sites = geometry.sites.length;
  const states = tabulate(weights.length ** sites, (state) =>
    tabulate(sites, (site) => Math.floor(state / weights.length ** site) % weights.length),
  );
  const moves = states.map((own) => ({
    factors: own.flatMap((kind) => weights[kind].factors),
    parts: own.map((kind, site): Part => ({ kind, cells: [[0, site]], onward: [] })),
  }));
  const couplings = new Couplings(states.length);
  for (const { offset, factors } of ofSites.byOffset.values()) {
    for (const [site, { at }] of geometry.sites.entries()) {
      const target = reached(geometry, at, offset);
      if (!target) continue;
      const row = rowOf(geometry, target[1]);
      const other = target[1] - sites * row;
      const between = target[0] || row ? couplings.at([target[0], row]) : undefined;
      for (const [a, own] of states.entries()) {
        if (!between) moves[a].factors.push(...factors[own[site]][own[other]]);
        else for (const [b, far] of states.entries()) between(a, b).push(...factors[own[site]][far[other]]);
      }
    }
  }
  return { moves, couplings };
}

export function compilePairs(file: ModelFile, geometry: Geometry, weigh: Weigh): Compiled {
  const misplaced = (["vacancy", "particles", "rods"] as const).find((key) => file[key] !== undefined);
  if (misplaced) throw new InputError(`a model has either states, or ${misplaced}, and not both`);
  const states = Object.entries(file.states ?? {});
  const sites = geometry.sites.length;
  const most = Math.min(MODEL_LIMITS.kinds, Math.round(MODEL_LIMITS.cellStates ** (1 / sites)));
  if (states.length === 0 || states.length > most)
    throw new InputError(`there are ${states.length} states; a model may have 1 to ${most}`);
  const kinds = states.map(([name]) => name);
  const badName = kinds.find((name) => !/^\S+$/.test(name) || name.length > MODEL_LIMITS.nameLength);
  if (badName !== undefined)
    throw new InputError(
      `the state "${badName}" needs a name of 1 to ${MODEL_LIMITS.nameLength} characters, without blanks`,
    );

  const weights = states.map(([name, source]) => ({ factors: weigh(source, "states", name) }));
  const ofSites = couplingsOf(file, kinds, weigh);
  const { moves, couplings } = cellRules(geometry, weights, ofSites);
  const given = [...couplings.byOffset.values()];
  const image = (offset: Offset): Offset => [geometry.skew * offset[1] - offset[0], offset[1]];
  const offsets = given.flatMap(({ offset }) => [offset, image(offset)]);
  const symbolic = (factors: readonly number[]): string => factors.toSorted().join();
  const mirror = findPermutation(
    fingerprints(moves, couplings, offsets, symbolic),
    fingerprints(moves, couplings, offsets.map(image), symbolic),
    // Done twice, a mirror changes nothing.
    (state, other, images) => (images.includes(state) ? other === images.indexOf(state) : other >= state),
  );

  const numeric =
    (values: ArrayLike<number>) =>
    (factors: readonly number[]): string =>
      symbolic(factors.map((i) => values[i]).filter((x) => x !== 1));
  const steps = [...ofSites.byOffset.values()].map(({ offset }) => offset);
  const turned = (list: Offset[]): Offset[] => list.map((step) => wideTurn(geometry, step));
  const isIsotropic = (values: ArrayLike<number>): boolean => {
    const all = [...steps, ...turned(steps), ...turned(turned(steps))];
    const [own, images] = [all, turned(all)].map((list) => fingerprints(weights, ofSites, list, numeric(values)));
    return findPermutation(own, images, () => true) !== undefined;
  };
  const alike = (values: ArrayLike<number>): number[][] => {
    const table = fingerprints(weights, ofSites, steps, numeric(values));
    const labels = kinds.map((_, state) => state);
    const join = (images: readonly number[] | undefined): void => {
      for (const [state, other] of images?.entries() ?? []) {
        const [kept, dropped] = [labels[state], labels[other]];
        for (const i of labels.keys()) if (labels[i] === dropped) labels[i] = kept;
      }
    };
    if (sites === 1) join(mirror);
    for (const a of labels.keys()) {
      for (let b = a + 1; b < labels.length; b++) {
        if (labels[a] === labels[b] || table[a][a] !== table[b][b]) continue;
        join(findPermutation(table, table, (state, other) => state !== a || other === b));
      }
    }
    return grouped(labels);
  };
  return { kinds, rules: { form: "pairs", moves, couplings: given, mirror }, alike, isIsotropic };
}
