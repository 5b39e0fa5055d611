import type { Signal } from "./clock.js";
import { InputError } from "./errors.js";

/** A few milliseconds' work. */
const STEPS_BETWEEN_CHECKS = 2 ** 15;

/** Counts the steps of a construction that may explode, so that it ends within seconds, and alike on every machine. */
export class Budget {
  private nextCheck = Infinity;

  /** A study's clock, given as the `signal`, may end the construction sooner. */
  constructor(
    private left: number,
    private readonly complaint: string,
    private readonly signal?: Signal,
  ) {}

  spend(steps: number): void {
    this.left -= steps;
    if (this.left > this.nextCheck) return;
    if (this.left < 0) throw new Exhausted(this.complaint);
    this.checkSignal();
    this.nextCheck = Math.max(0, this.left - STEPS_BETWEEN_CHECKS);
  }

  /** For work that the steps spent before it have bounded already. */
  checkSignal(): void {
    this.signal?.throwIfAborted();
  }
}

export class Exhausted extends InputError {}

/** Gives each distinct key a number, in the order of first appearance. */
export class Numbering<Item> {
  readonly items: Item[] = [];
  private readonly numbers = new Map<string | number, number>();

  of(key: string | number, item: Item): number {
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.items.push(item) - 1;
      this.numbers.set(key, number);
    }
    return number;
  }

  /** The item of this key, which is made only if the key is new. */
  item(key: string | number, make: () => Item): Item {
    return this.items[this.numbers.get(key) ?? this.of(key, make())];
  }
}
