// The forms that values take on the command line. Each parser names its flag in its complaint.

import { checkPointCount } from "../../engine/options.js";
import { InputError } from "../../errors.js";
import { range } from "../../range.js";
import type { Shard } from "../../studies/sweep.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const LONGEST_WIDTH_RANGE = 1000;

export function number(text: string, flag: string): number {
  if (!NUMBER.test(text.trim())) throw new InputError(`${flag} takes a number, not "${text}"`);
  const value = Number(text);
  if (value === 0 && /^[^e]*[1-9]/i.test(text)) throw new InputError(`${flag} ${text} is too small to tell from 0`);
  return value;
}

/** `8`, `3..12` or `4,6,8`, and mixtures of them. */
export function integers(text: string, flag: string): number[] {
  return text.split(",").flatMap((part) => {
    const match = /^(\d+)(?:\.\.(\d+))?$/.exec(part.trim());
    if (!match) throw new InputError(`${flag} takes whole numbers, as in 8, 3..12 or 4,6,8, not "${text}"`);
    const [first, last] = [Number(match[1]), Number(match[2] ?? match[1])];
    if (last < first) throw new InputError(`${flag} ${part} runs backwards`);
    if (last - first > LONGEST_WIDTH_RANGE)
      throw new InputError(`${flag} ${part} goes far past what any machine can solve`);
    return range(first, last);
  });
}

/** `0.6`, `0.5,0.6` or `0.5..0.7:21`, and mixtures of them. */
export function values(text: string, flag: string): number[] {
  let total = 0;
  return text.split(",").flatMap((part) => {
    if (!part.includes("..")) return number(part, flag);
    const match = /^(.+?)\.\.(.+):(.+)$/.exec(part);
    if (!match) throw new InputError(`${flag} ${part} needs a count of points, as in 0.5..0.7:21`);
    const [first, last, count] = match.slice(1).map((field) => number(field, flag));
    if (!Number.isInteger(count) || count < (first === last ? 1 : 2))
      throw new InputError(`${flag} ${part} needs a whole count of 2 or more`);
    total += count;
    checkPointCount(total);
    // Fifteen digits make 0.5..0.7:3 give the same 0.6 that a person would type, and so the same record in a store.
    const inner = (i: number): number => Number((first + ((last - first) * i) / (count - 1)).toPrecision(15));
    return Array.from({ length: count }, (_, i) => (i === 0 ? first : i === count - 1 ? last : inner(i)));
  });
}

export function shard(text: string, flag: string): Shard {
  const match = /^(\d+)\/(\d+)$/.exec(text);
  if (!match) throw new InputError(`${flag} takes a shard and their number, as in 2/8, not "${text}"`);
  return { index: Number(match[1]), count: Number(match[2]) };
}
