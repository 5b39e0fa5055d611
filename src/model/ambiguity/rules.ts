// The ways in which pairs and clusters can be misread.

import { range } from "../../common/range.js";
import { listed } from "../../common/spelling.js";
import { parseExpression } from "../expression.js";
import type { WeightSource } from "../file.js";
import { inlineText } from "../file-text.js";
import { inOrder, type Offset, plus } from "../lattice.js";
import { MODEL_LIMITS } from "../limits.js";
import { admission, type Listing, type SiteSet, siteSets, statesOf } from "../listings.js";
import type { Model } from "../model.js";
import { placeOf } from "../schema.js";
import { type Interaction, interactionsOf, orderings, shellOffsets } from "../terms.js";

/** A model with its rules, and what they list. */
interface Reading {
  model: Model;
  rules: Interaction[];
  sets: SiteSet[];
  /** Equal for weights that differ only in their spelling. */
  canonical(weight: WeightSource): string;
}

function placesOf(rules: readonly Interaction[]): string {
  return listed(rules.map(({ path }) => placeOf(path)));
}

function listingsIn(sets: readonly SiteSet[]): Listing[] {
  return sets.flatMap(({ listings }) => [...listings.values()].flat());
}

/** What a rule that never acts would be if it counted among the sites that can have its states, and not on the base. */
function amongSites({ file, geometry }: Model, { written, shapes, entries }: Interaction): string | undefined {
  const acts = (shape: readonly Offset[]): boolean => {
    const admits = admission(file, geometry, shape);
    return entries.some((entry) => entry.orderings.some(admits));
  };
  if ("shell" in written && written.shell) {
    const shells = range(1, MODEL_LIMITS.shell)
      .map((shell) => shellOffsets(geometry.base, shell).filter((step) => acts([[0, 0], step])))
      .filter(({ length }) => length);
    const offsets = shells.at(written.shell - 1);
    return (
      offsets &&
      `If shell ${written.shell} among its sites is meant, write in place of the shell "offsets": ${inlineText(offsets)}`
    );
  }
  const [first, second] = geometry.vectors;
  const scaled = shapes.map((shape) => shape.map(([a, b]) => plus(plus([0, 0], first, a), second, b)));
  if (!scaled.some(acts)) return undefined;
  const text =
    "shapes" in written
      ? `"shapes": ${inlineText(scaled)}`
      : `"offsets": ${inlineText(scaled.map(([, step]) => step))}`;
  return `If steps from cell to cell are meant, write ${text}`;
}

function idleRule({ model, rules, sets }: Reading): string | undefined {
  const acting = new Set(listingsIn(sets).map(({ rule }) => rule));
  const idle = rules.find((rule) => rule.entries.length > 0 && !acting.has(rule));
  if (!idle) return undefined;
  const advice = amongSites(model, idle) ?? "If it is to act, give it steps that lead from one of its sites to another";
  return `${placeOf(idle.path)} never acts: it counts steps of the ${model.geometry.base} base, and always falls on a hole or on a site that cannot have its state. ${advice}; if it is not to act, delete it`;
}

/** The weights of rules without `symmetric`, on states that no such rule lists in some other order, with that order. */
function oneSidedListings({ sets, canonical }: Reading): { listing: Listing; missing: number[] }[] {
  return sets.flatMap(({ admits, listings }) => {
    const isListed = (states: readonly number[]): boolean =>
      listings.get(states.join())?.some(({ rule }) => !rule.written.symmetric) ?? false;
    /** By the states in rising order. */
    const gaps = new Map<string, number[] | undefined>();
    return [...listings].flatMap(([choice, own]) => {
      const unsaid = own.filter(
        ({ rule, weight }) => rule.written.symmetric === undefined && canonical(weight) !== "1",
      );
      const sorted = statesOf(choice).sort((a, b) => a - b);
      if (unsaid.length && !gaps.has(sorted.join()))
        gaps.set(
          sorted.join(),
          orderings(sorted).find((states) => admits(states) && !isListed(states)),
        );
      const gap = gaps.get(sorted.join());
      return unsaid.flatMap((listing) => {
        const ranks = listing.shape.map((cell) => inOrder(listing.shape).indexOf(cell));
        return gap ? { listing, missing: ranks.map((rank) => gap[rank]) } : [];
      });
    });
  });
}

function oneSidedRules(reading: Reading): string | undefined {
  const found = oneSidedListings(reading);
  if (found.length === 0) return undefined;
  const [{ listing, missing }] = found;
  const rules = reading.rules.filter((rule) => found.some((own) => own.listing.rule === rule));
  const other = missing.map((state) => reading.model.kinds[state]).join(" ");
  // A rule that already tells two orders of some states apart cannot be made symmetric.
  const tellsApart = ({ entries }: Interaction): boolean => {
    const byStates = entries.map(({ orderings: [states], weight }) => [
      states.toSorted().join(),
      reading.canonical(weight),
    ]);
    return new Set(byStates.map(String)).size > new Set(byStates.map(([states]) => states)).size;
  };
  const alike = rules.some(tellsApart)
    ? `list each, as in "${other}": ${JSON.stringify(listing.weight)}`
    : `write "symmetric": true in ${placesOf(rules)}`;
  return `${placeOf(listing.rule.path)} weighs "${listing.key}" but not "${other}". If every order of the states has that weight, ${alike}; if those not listed weigh 1, write "symmetric": false in ${placesOf(rules)}`;
}

/**
 * Rules may share a shell, and their weights then multiply. But a weight is there by a slip if the same rule has it twice, or
 * if another rule repeats it or has it from the bond's other end. An exclusion is the same however often it is listed.
 */
function repeats({ canonical }: Reading, later: Listing, earlier: Listing): boolean {
  const weights = [later, earlier].map(({ weight }) => canonical(weight));
  if (weights.includes("0") || weights.includes("1")) return false;
  const isReversed =
    [later, earlier].every(({ rule }) => "offsets" in rule.written) && later.shape.join() !== earlier.shape.join();
  return later.rule === earlier.rule || weights[0] === weights[1] || isReversed;
}

/** Rules that say what these site sets list, each set once. `kept` chooses the weights that multiply. */
function rewritten(
  { model, canonical }: Reading,
  sets: readonly SiteSet[],
  isPair: boolean,
  kept: (listings: Listing[]) => Listing[],
): string {
  const shapesByRule = new Map<string, Offset[][]>();
  for (const { cells, admits, listings } of sets.filter((set) => set.listings.size)) {
    const table = new Map(
      Array.from(listings, ([choice, own]): [string, WeightSource] => {
        const weights = kept(own).map(({ weight }) => weight);
        return [choice, weights.length > 1 ? weights.map((weight) => `(${weight})`).join(" * ") : weights[0]];
      }),
    );
    const sortedChoice = (choice: string): string =>
      statesOf(choice)
        .sort((a, b) => a - b)
        .join();
    const groups = new Map([...table].map(([choice, weight]) => [sortedChoice(choice), weight]));
    const symmetric = [...groups].every(([choice, weight]) =>
      orderings(statesOf(choice))
        .filter(admits)
        .every((states) => canonical(table.get(states.join()) ?? 1) === canonical(weight)),
    );
    const named = [...(symmetric ? groups : table)].map(([choice, weight]) => [
      statesOf(choice)
        .map((state) => model.kinds[state])
        .join(" "),
      weight,
    ]);
    const rule = JSON.stringify({ symmetric, weights: Object.fromEntries(named.sort()) });
    shapesByRule.set(rule, [...(shapesByRule.get(rule) ?? []), cells]);
  }
  return Array.from(shapesByRule, ([rule, shapes]) => {
    const where = isPair ? { offsets: shapes.map(([from, to]) => plus(to, from, -1)) } : { shapes };
    return inlineText({ ...where, ...JSON.parse(rule) });
  }).join(", ");
}

function repeatedRules(reading: Reading): string | undefined {
  const { model } = reading;
  const twins = reading.sets.flatMap(({ listings }) =>
    [...listings.values()].flatMap((own) =>
      own.flatMap((later, i) => {
        const earlier = own.slice(0, i).find((other) => repeats(reading, later, other));
        return earlier ? [[earlier, later]] : [];
      }),
    ),
  );
  if (twins.length === 0) return undefined;
  const [[first, second]] = twins;
  const involved = new Set(
    twins.flat().flatMap(({ rule, shape }) => (shape.length === first.shape.length ? rule : [])),
  );
  const rules = reading.rules.filter((rule) => involved.has(rule));
  const sets = siteSets(model.file, model.geometry, rules);
  const isPair = rules[0].path[0] === "pairs";
  const once = rewritten(reading, sets, isPair, (own) =>
    own.filter((later, i) => !own.slice(0, i).some((earlier) => repeats(reading, later, earlier))),
  );
  const each = rewritten(reading, sets, isPair, (own) => own);
  const [one, other] = [first, second].map(
    ({ rule, shape }) => `${inlineText(rule.path[0] === "pairs" ? shape[1] : shape)} of ${placeOf(rule.path)}`,
  );
  const noun = isPair ? "bond" : "cluster";
  return `the same ${noun} is listed twice, as ${one} and as ${other}, and each acts at every translation. If a ${noun} counts once, write in place of ${placesOf(rules)}: ${once}; if it counts each time that it is listed, write: ${each}`;
}

export function ambiguousRule(model: Model): string | undefined {
  const { file, geometry, kinds, defaults } = model;
  const rules = interactionsOf(file, geometry, kinds);
  const texts = new Map<WeightSource, string>();
  const canonical = (weight: WeightSource): string => {
    if (!texts.has(weight)) texts.set(weight, parseExpression(weight, Object.keys(defaults)).canonical);
    return String(texts.get(weight));
  };
  const reading = { model, rules, sets: siteSets(file, geometry, rules), canonical };
  return idleRule(reading) ?? oneSidedRules(reading) ?? repeatedRules(reading);
}
