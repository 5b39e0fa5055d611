// The forms that typed values take, on the command line and in the demo. Each parser names its field in its complaint.

import { InputError } from "../../common/errors.js";
import { tabulate } from "../../common/range.js";
import { checkPointCount } from "../../engine/options.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const LONGEST_WIDTH_RANGE = 1000;

/** `0.6`, `6e-1` or `3/5`. */
export function number(text: string, field: string): number {
  const parts = text
    .replaceAll("−", "-")
    .split("/")
    .map((part) => part.trim());
  if (parts.length > 2 || !parts.every((part) => NUMBER.test(part))) {
    const hint = /^\s*[+-]?\d+,\d+\s*$/.test(text)
      ? `; a decimal takes a point, as in ${text.trim().replace(",", ".")}`
      : "";
    throw new InputError(`${field} takes a number, not "${text}"${hint}`);
  }
  const [above, below = 1] = parts.map(Number);
  if (below === 0) throw new InputError(`${field} ${text} divides by 0`);
  if (above / below === 0 && /^[^e]*[1-9]/i.test(parts[0]))
    throw new InputError(`${field} ${text} is too small to tell from 0`);
  return above / below;
}

/** The ends of `a..b`. A third dot could belong to either of them. */
export function ends(text: string, field: string): [number, number] {
  if (text.includes("..."))
    throw new InputError(`${field} ${text} has three dots; a range has two, as in 1..3 or 0.1..0.3`);
  const parts = text.split("..");
  if (parts.length !== 2) throw new InputError(`${field} takes two values, as in 3..5, not "${text}"`);
  return [number(parts[0], field), number(parts[1], field)];
}

/** `8`, `3..12` or `3-12`, `4..12:2` or `4,6,8`, and mixtures of them. */
export function integers(text: string, field: string): number[] {
  return text.split(",").flatMap((part) => {
    const match = /^(\d+)(?:(?:\.\.|-|–)(\d+)(?::(\d+))?)?$/.exec(part.trim());
    if (!match) throw new InputError(`${field} takes whole numbers, as in 8, 3..12, 4..12:2 or 4,6,8, not "${text}"`);
    const [first, last, step] = [match[1], match[2] ?? match[1], match[3] ?? 1].map(Number);
    if (last < first) throw new InputError(`${field} ${part} runs backwards`);
    if (last - first > LONGEST_WIDTH_RANGE)
      throw new InputError(`${field} ${part} goes far past what any machine can solve`);
    if ((last - first) % step !== 0)
      throw new InputError(
        `${field} ${part} goes in steps of ${step}, and those miss ${last}; after the colon stands the step, as in 4..12:2`,
      );
    return tabulate(1 + (last - first) / step, (i) => first + i * step);
  });
}

/** What a range of another program would be here. Some put the step in the middle, and some last. */
function foreignRangeHint(text: string): string {
  const [first, ...others] = text.split(":").map(Number);
  const counts = (others.length === 2 ? [others, others.toReversed()] : []).map(([step, last]) => ({
    last,
    count: 1 + (last - first) / step,
  }));
  const fit = counts.find(({ count }) => count > 1.5 && Math.abs(count - Math.round(count)) < 1e-9);
  return `a range is first..last:count, as in ${fit ? `${first}..${fit.last}:${Math.round(fit.count)}` : "0.5..0.7:21"}`;
}

function spaced(part: string, field: string, before: number): number[] {
  const [span, amount, scale, ...rest] = part.split(":");
  const [first, last] = ends(span, field);
  if (amount === undefined) throw new InputError(`${field} ${part} needs a count of points, as in 0.5..0.7:21`);
  if (rest.length || (scale !== undefined && scale.trim() !== "log") || /log/.test(amount))
    throw new InputError(`${field} ${part}: a logarithmic range is first..last:count:log, as in 0.01..100:41:log`);
  const count = number(amount, field);
  if (!Number.isInteger(count) || count < (first === last ? 1 : 2))
    throw new InputError(
      `${field} ${part} needs a whole count of 2 or more; after the colon stands the number of points`,
    );
  if (scale && !(last / first > 0 && last / first < Infinity))
    throw new InputError(`${field} ${part} is logarithmic, so it cannot reach or pass 0`);
  checkPointCount(before + count);
  // Fewer digits make 0.5..0.7:3 give the same 0.6 that a person would type, and so the same record in a store.
  const inner = (i: number): string =>
    scale
      ? (first * (last / first) ** (i / (count - 1))).toPrecision(14)
      : (first + ((last - first) * i) / (count - 1)).toPrecision(15);
  return tabulate(count, (i) => (i === 0 ? first : i === count - 1 ? last : Number(inner(i))));
}

/** A comma makes a list. Where no list would be written so, it may be a decimal comma, and is refused. */
function checkCommas(text: string, field: string, notify: (message: string) => void): void {
  if (/\.\.\d+,\d+:/.test(text))
    throw new InputError(`${field} ${text} seems to have a decimal comma; write decimals with a point, as in 0.6`);
  if (/,0\d/.test(text)) {
    const thousands = /^[1-9]\d{0,2}(,\d{3})+$/.test(text) ? `, or ${text.replaceAll(",", "")} for a whole number` : "";
    throw new InputError(
      `${field} ${text} can be read in two ways. For a decimal, write ${text.replace(/,(?=0\d)/g, ".")}${thousands}; for a list, write ${text.replace(/,0+(?=\d)/g, ",")}`,
    );
  }
  const parts = text.split(",");
  const isWhole = parts.every((part) => /^[+-]?\d+$/.test(part));
  const zeros = parts.filter((part) => /^[+-]?0$/.test(part));
  const list = parts.length === 2 ? `the two values ${parts.join(" and ")}` : `a list of ${parts.length} values`;
  if (isWhole && (parts.length === 2 || zeros.length > 1))
    notify(`${field} ${text} is read as ${list}; a decimal takes a point`);
}

/** `0.6`, `0.5,0.6`, `0.5..0.7:21` or `0.01..100:41:log`, and mixtures of them. */
export function values(text: string, field: string, notify: (message: string) => void): number[] {
  checkCommas(text, field, notify);
  let total = 0;
  return text.split(",").flatMap((part) => {
    if (!part.includes("..") && /:|\d(-|–|…| to )\d|\(/.test(part))
      throw new InputError(`${field} cannot read "${part}"; ${foreignRangeHint(part)}`);
    const own = part.includes("..") ? spaced(part, field, total) : [number(part, field)];
    total += own.length;
    return own;
  });
}
