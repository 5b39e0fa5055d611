import { InputError } from "./errors.js";

/** Counts the steps of a construction that may explode, so that it ends within seconds, and alike on every machine. */
export class Budget {
  constructor(
    private left: number,
    private readonly complaint: string,
  ) {}

  spend(steps: number): void {
    this.left -= steps;
    if (this.left < 0) throw new Exhausted(this.complaint);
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
  item(key: string, make: () => Item): Item {
    return this.items[this.numbers.get(key) ?? this.of(key, make())];
  }
}
