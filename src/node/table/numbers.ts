// Numbers with either decimal mark. 1,250 and 1.250 are read as 1.25 only where the table shows the mark to be decimal.

import { InputError } from "../../common/errors.js";
import type { Delimiter } from "./fields.js";

/** Fortran writes its exponents with a D. */
const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)([ed][+-]?\d+)?$/i;
/** Groups of three that are set off by a space, or that the other mark follows. */
const GROUPED = /^[1-9]\d{0,2}(( \d{3})+(?=[.,]|$)|(,\d{3})+(?=\.)|(\.\d{3})+(?=,))/;
const MAYBE_THOUSANDS = /^[1-9]\d{0,2}[.,]\d{3}$/;

export class NumberReader {
  /** The table's decimal mark, and where it was first seen. */
  private seen: { mark: string; line: number; text: string } | undefined;
  private proven = false;
  /** Semicolons separate columns where commas are decimal. */
  private readonly usualMark: string;

  constructor(delimiter: Delimiter) {
    this.usualMark = delimiter === ";" ? "," : ".";
  }

  read(field: string, column: string, line: number): number {
    const plain = field.replaceAll("\u2212", "-").replace(/\s/g, " ");
    const text = plain.replace(GROUPED, (whole) => whole.replace(/\D/g, ""));
    if (!NUMBER.test(text)) {
      throw new InputError(
        field ? `${column} is "${field.slice(0, 40)}", which is not a number` : `${column} is missing`,
      );
    }
    const mark = /[.,]/.exec(text)?.[0];
    if (mark) {
      this.seen ??= { mark, line, text };
      if (mark !== this.seen.mark) {
        throw new InputError(
          `"${text}" and "${this.seen.text}" on line ${this.seen.line} differ in their mark; one may mark thousands`,
        );
      }
      this.proven ||= mark === this.usualMark || !MAYBE_THOUSANDS.test(text);
    }
    return Number(text.replace(",", ".").replace(/d/i, "e"));
  }

  /** Throws if the whole table has left the mark in doubt. */
  finish(): void {
    if (!this.seen || this.proven) return;
    const { line, text } = this.seen;
    throw new InputError(
      `line ${line}: the mark in "${text}" may be decimal or mark thousands; write decimals with "${this.usualMark}"`,
    );
  }
}
