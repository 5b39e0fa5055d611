// What the letters of a transducer stand for, in words, for a user who builds observables on an exported matrix.

import { tabulate } from "../common/range.js";
import { DIRECTION_NAMES } from "../model/lattice.js";
import type { Model } from "../model/model.js";
import { FREE, type TileRules } from "../model/rules.js";
import { markCount } from "./tile-rule.js";
import type { Transducer } from "./transducer.js";

/** A name may hold any character, and a comment must stay one line. */
function quoted(names: Iterable<string>): string {
  return Array.from(names, (name) => JSON.stringify(name)).join(" or ");
}

function placeOf(component: number, sites: number, way: "ahead" | "back"): string {
  const rows = Math.floor(component / sites);
  const row = way === "ahead" ? ["next row", `${rows + 1} rows ahead`] : ["last row", `${rows + 1} rows back`];
  return `${row[Math.min(1, rows)]}${sites > 1 ? `, site ${component % sites}` : ""}`;
}

/**
 * Per component from `first` on and value, the kinds that it may stand for. States that no later row can tell apart share a value,
 * so it is read off the moves that write it, and then followed back row by row.
 */
function kindsBehind({ rules, kinds }: Model, { letters, edges }: Transducer, first: number): Set<string>[][] {
  const found = tabulate(letters[0].length - first, (): Set<string>[] => []);
  for (const [component, byValue] of found.entries()) {
    for (const { move, read, write } of edges) {
      const { kind, label = 0 } = rules.moves[move].parts[component % rules.sites];
      const earlier = component - rules.sites;
      const names =
        earlier < 0
          ? [kinds[rules.form === "tiles" ? Number(rules.contacts?.kinds[label]) : kind]]
          : found[earlier][letters[read][first + earlier]];
      const value = letters[write][first + component];
      byValue[value] = new Set([...(byValue[value] ?? []), ...names]);
    }
  }
  return found;
}

function markMeaning({ moves, sites }: TileRules, kinds: readonly string[], mark: number, line: number): string {
  if (mark === FREE) return "free";
  const site = line % sites;
  const onward = moves.filter(({ on, parts }) => on[site] === mark && parts[site].rod);
  const { kind = 0, rod } = onward.at(0)?.parts[site] ?? {};
  if (!rod) return "covered";
  // A rod that grows stops counting its length.
  const isRenewed = onward.some(({ casts }) => casts.some((cast) => cast.mark === mark));
  return `continues a ${quoted([kinds[kind]])} along ${DIRECTION_NAMES[rod.direction]}, of length ${rod.behind}${isRenewed ? " or more" : ""} so far`;
}

export function letterMeanings(model: Model, transducer: Transducer): string[] {
  const { rules, kinds } = model;
  const marks = rules.form === "tiles" ? markCount(rules) : 0;
  const behind = kindsBehind(model, transducer, marks);
  return transducer.letters.map((letter) =>
    letter
      .map((value, component) =>
        rules.form === "tiles" && component < marks
          ? `${placeOf(component, rules.sites, "ahead")} ${markMeaning(rules, kinds, value, component)}`
          : `${placeOf(component - marks, rules.sites, "back")} ${rules.form === "tiles" ? "makes the contacts of " : ""}${quoted(behind[component - marks][value])}`,
      )
      .join("; "),
  );
}
