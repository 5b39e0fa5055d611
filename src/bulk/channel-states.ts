// The states of a strip of a few rows between two walls, and the steps by which one column of tensors acts on them. A state
// gives a value to the horizontal leg of each row. Most such lists never occur, and are left out.

import { tabulate } from "../common/range.js";
import type { SiteTensor } from "./tensor/site-tensor.js";

/** Part of the way down a column: the new values of the rows above, the old ones of the rest, and the vertical leg between. */
export interface Partway {
  /** The rows' values as digits, with the first row's the highest. */
  digits: number;
  vertical: number;
  /** Those one row earlier that lead here, each with an entry of the tensor. */
  sources: { from: Partway; entry: number }[];
}

export interface ChannelStates {
  /** As digits, in rising order. */
  states: number[];
  /** Those after the last row. Their sources lead back to the first. */
  ends: Partway[];
}

/** Lists of values that the east legs of a column can show, and its west legs too. Nothing if there are over `most`. */
function statesOf({ entries, dimensions }: SiteTensor, rows: number, most: number): number[] | undefined {
  const [tall, wide] = dimensions;
  /** By leg, its value and the value of the north leg: the values of the south leg. */
  const onward = [1, 3].map((side) => {
    const table = tabulate(wide, () => tabulate(tall, () => new Set<number>()));
    for (const { legs } of entries) table[legs[side]][legs[0]].add(legs[2]);
    return table.map((own) => own.map((values) => [...values]));
  });
  const states: number[] = [];
  const extend = (row: number, digits: number, verticals: number[][]): void => {
    if (row === rows) states.push(digits);
    for (let value = 0; row < rows && value < wide && states.length <= most; value++) {
      const next = verticals.map((own, leg) => [...new Set(own.flatMap((vertical) => onward[leg][value][vertical]))]);
      if (next.every(({ length }) => length)) extend(row + 1, digits * wide + value, next);
    }
  };
  const all = tabulate(tall, (value) => value);
  extend(0, 0, [all, all]);
  return states.length > most ? undefined : states;
}

/** Nothing if it takes over `most` steps. */
export function channelStates(tensor: SiteTensor, rows: number, most: number): ChannelStates | undefined {
  const { entries, dimensions } = tensor;
  const [tall, wide] = dimensions;
  const states = statesOf(tensor, rows, most / tall);
  if (!states) return undefined;
  const byNorthAndWest = tabulate(tall * wide, (): number[] => []);
  for (const [entry, { legs }] of entries.entries()) byNorthAndWest[legs[0] * wide + legs[3]].push(entry);
  let layer = states.flatMap((digits) => tabulate(tall, (vertical): Partway => ({ digits, vertical, sources: [] })));
  let steps = layer.length;
  for (let row = 0; row < rows; row++) {
    const unit = wide ** (rows - 1 - row);
    const beginnings = new Set(states.map((digits) => Math.floor(digits / unit)));
    const next = new Map<number, Partway>();
    for (const from of layer) {
      const west = Math.floor(from.digits / unit) % wide;
      for (const entry of byNorthAndWest[from.vertical * wide + west]) {
        const [, east, vertical] = entries[entry].legs;
        const digits = from.digits + (east - west) * unit;
        if (!beginnings.has(Math.floor(digits / unit))) continue;
        if (++steps > most) return undefined;
        const to = next.get(digits * tall + vertical) ?? { digits, vertical, sources: [] };
        to.sources.push({ from, entry });
        next.set(digits * tall + vertical, to);
      }
    }
    layer = [...next.values()];
  }
  return { states, ends: layer };
}
