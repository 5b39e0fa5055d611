// The weights of a plan as sums and products of the weights of single arcs. They stay symbolic, so one plan serves all
// values of the parameters, and equal ones are worked out once.

/** A weight is a number: 0 stands for 1, the arcs follow, and then the gates. */
export const UNIT = 0;

export class Circuit {
  /** Three numbers each: whether it is a product, and its two inputs. */
  private readonly gates: number[] = [];
  private readonly known = [new Map<number, number>(), new Map<number, number>()];

  constructor(private readonly arcs: number) {}

  get size(): number {
    return 1 + this.arcs + this.gates.length / 3;
  }

  private gate(isProduct: number, a: number, b: number): number {
    const key = a * 2 ** 26 + b;
    let weight = this.known[isProduct].get(key);
    if (weight === undefined) {
      weight = this.size;
      this.known[isProduct].set(key, weight);
      this.gates.push(isProduct, a, b);
    }
    return weight;
  }

  timesArc(weight: number, arc: number): number {
    return weight === UNIT ? 1 + arc : this.gate(1, weight, 1 + arc);
  }

  plus(a: number, b: number): number {
    return this.gate(0, a, b);
  }

  evaluate(arcs: readonly number[]): Float64Array {
    const { gates } = this;
    const values = new Float64Array(this.size);
    values[UNIT] = 1;
    values.set(arcs, 1);
    for (let at = 0, weight = 1 + this.arcs; at < gates.length; at += 3, weight++) {
      const a = values[gates[at + 1]];
      const b = values[gates[at + 2]];
      values[weight] = gates[at] ? a * b : a + b;
    }
    return values;
  }

  /** The first and second derivatives of all weights, from the weights and those derivatives of the arcs. */
  differentiate(values: Float64Array, ofArcs: readonly (readonly number[])[]): Float64Array[] {
    const { gates } = this;
    const [first, second] = ofArcs.map((arcs) => {
      const all = new Float64Array(this.size);
      all.set(arcs, 1);
      return all;
    });
    for (let at = 0, weight = 1 + this.arcs; at < gates.length; at += 3, weight++) {
      const a = gates[at + 1];
      const b = gates[at + 2];
      first[weight] = gates[at] ? first[a] * values[b] + values[a] * first[b] : first[a] + first[b];
      second[weight] = gates[at]
        ? second[a] * values[b] + 2 * first[a] * first[b] + values[a] * second[b]
        : second[a] + second[b];
    }
    return [first, second];
  }

  /** Per weight, the stage that uses it, given that of each arc. No gate joins two stages. */
  stages(ofArcs: readonly number[]): number[] {
    const stages = [-1].concat(ofArcs);
    for (let at = 0; at < this.gates.length; at += 3) stages.push(stages[this.gates[at + 1]]);
    return stages;
  }
}
