// Words for messages: the word that a slip was meant to be, lists and ranges.

import leven from "leven";

/** The end of a complaint about an unknown word: the nearest known one, or else all of them. */
export function alternatives(word: string, known: readonly string[]): string {
  if (known.length === 0) return "there are none";
  const apart = (other: string): number => leven(word.slice(0, 80).toLowerCase(), other.toLowerCase());
  const nearest = known.reduce((best, other) => (apart(other) < apart(best) ? other : best));
  // A swap of two letters is two edits.
  return apart(nearest) <= Math.max(word.length / 3, word.length > 3 ? 2 : 0)
    ? `did you mean "${nearest}"?`
    : known.length === 1
      ? `the only one is ${known[0]}`
      : `there are ${known.join(", ")}`;
}

/** As in "a, b and c". */
export function listed(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}` : items.join();
}

/** With enough digits to tell the ends apart. */
export function rangeText([low, high]: readonly number[]): string {
  const spare = Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low)));
  const count = Math.min(17, 3 + Math.max(0, spare));
  return [low, high].map((end) => Number(end.toPrecision(count))).join(" to ");
}
