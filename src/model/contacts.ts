// Weights on the bonds between hard objects, as terms on labels of the sites.
//
// A label is the kind that covers a site, with a flag for each neighbour that is known to belong to the same object. A bond
// has its weight unless either end flags it. A move knows the sites that it covers or reserves, and its marks carry
// their labels to them.

import { Numbering } from "../common/budget.js";
import { InputError } from "../common/errors.js";
import type { ModelFile } from "./file.js";
import { type Geometry, neighbours, type Offset, opposite, placements, plus } from "./lattice.js";
import { FREE, type TileRules, type Weigh } from "./rules.js";
import { Marks, type SiteMove } from "./site-moves.js";
import { kindsIn, Terms } from "./terms.js";

/** The factors of each two kinds. */
export type ContactTable = number[][][];

export function contactTable({ contacts = {} }: ModelFile, kinds: readonly string[], weigh: Weigh): ContactTable {
  const table = kinds.map(() => kinds.map((): number[] => []));
  const seen = new Map<string, string>();
  for (const [key, source] of Object.entries(contacts)) {
    const blank = kinds.find((kind) => /\s/.test(kind) && key.includes(kind));
    if (blank) throw new InputError(`contacts cannot name "${blank}", since a blank parts the two kinds; rename it`);
    const [a, b] = kindsIn(key, 2, kinds, "contacts", "kind").sort((x, y) => x - y);
    const [factors, earlier] = [weigh(source, "contacts", key), seen.get(`${a} ${b}`)];
    if (earlier !== undefined && factors.join() !== table[a][b].join())
      throw new InputError(`contacts gives "${earlier}" and "${key}" different weights, and they are one contact`);
    seen.set(`${a} ${b}`, key);
    [table[a][b], table[b][a]] = [factors, factors];
  }
  return table;
}

interface Label {
  /** The first of the kinds that make the same contacts. */
  kind: number;
  /** A bit for each of `neighbours`. */
  flags: number;
}

/** What the mirror makes of a step, a kind and a mark. */
export interface Reflection {
  ofStep(step: Offset): Offset;
  kinds: readonly number[];
  marks: readonly number[];
}

interface Labelled {
  moves: SiteMove[];
  /** What the mirror makes of each of their marks. */
  marks: number[];
  contacts: NonNullable<TileRules["contacts"]>;
}

export function withContacts(
  geometry: Geometry,
  moves: readonly SiteMove[],
  table: ContactTable,
  reflection: Reflection | undefined,
): Labelled {
  const steps = neighbours(geometry.base);
  const bitOf = (step: Offset): number => 1 << steps.findIndex((own) => own.join() === step.join());
  const rows = table.map((row) => JSON.stringify(row));
  const labelOf = (kind: number, flags: number): Label => ({
    kind: rows.indexOf(rows[kind]),
    flags: table[kind][kind].length ? flags : 0,
  });
  const imageOf = (label: Label): Label => {
    if (!reflection) return label;
    const flags = steps.reduce(
      (sum, step) => sum + (label.flags & bitOf(step) ? bitOf(reflection.ofStep(step)) : 0),
      0,
    );
    return labelOf(reflection.kinds[label.kind], flags);
  };
  const flagsAt = ({ cells, casts }: SiteMove, at: Offset): number => {
    const known = new Set([...cells, ...casts.map((cast) => cast.at)].map((cell) => String(geometry.pointAt(cell))));
    return steps.reduce(
      (sum, step) => sum + (known.has(String(plus(geometry.pointAt(at), step))) ? bitOf(step) : 0),
      0,
    );
  };

  const marks = new Marks();
  const nameOf = (mark: number, { kind, flags }: Label): string => `${mark} ${kind} ${flags}`;
  /** By site and old mark, the new marks that may stand for it. */
  const variants = new Map<string, Map<number, Label>>();
  const recast = moves.map((move) =>
    move.casts.map(({ at, mark: old }) => {
      const label = labelOf(move.kind, flagsAt(move, at));
      const mark = marks.of(nameOf(old, label), nameOf(reflection?.marks[old] ?? old, imageOf(label)));
      const key = `${at[1] % geometry.sites.length} ${old}`;
      variants.set(key, (variants.get(key) ?? new Map()).set(mark, label));
      return { at, mark };
    }),
  );

  const labels = new Numbering<Label>();
  const numberOf = (label: Label): number => labels.of(nameOf(0, label), label);
  numberOf(labelOf(0, 0));
  const labelled = moves.flatMap((move, i) => {
    const given =
      move.on === FREE
        ? [[FREE, labelOf(move.kind, 0)] as const]
        : [...(variants.get(`${move.site} ${move.on}`) ?? [])];
    return given.map(([on, { kind, flags }]): SiteMove => {
      const label = numberOf(labelOf(kind, flags | flagsAt(move, [0, move.site])));
      return { ...move, on, casts: recast[i], label };
    });
  });
  // The list grows as images are added.
  const images: number[] = [];
  for (const label of labels.items) images.push(numberOf(imageOf(label)));

  const terms = new Terms(geometry, labels.items.length);
  for (const step of geometry.directions) {
    const [forth, back] = [bitOf(step), bitOf(opposite(step))];
    const entries = labels.items.flatMap((near, a) =>
      labels.items.flatMap((far, b) =>
        near.flags & forth || far.flags & back ? [] : { states: [a, b], factors: table[near.kind][far.kind] },
      ),
    );
    for (const places of placements(geometry, [[0, 0], step])) terms.add(places, entries);
  }
  const kinds = labels.items.map(({ kind }) => kind);
  const contacts = { sites: geometry.sites.length, states: labels.items.length, terms: terms.list(), images, kinds };
  return { moves: labelled, marks: marks.mirror, contacts };
}
