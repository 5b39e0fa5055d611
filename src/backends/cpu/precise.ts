// Precise vectors as arrays of f64 on the host.

import { tabulate } from "../../common/range.js";
import { type SmallVector, zeroVector } from "../../linalg/small-vectors.js";
import type { Coefficients, Kept, Pair, Precise, Space, Summed, Vector } from "../../linalg/space.js";
import type { Action } from "../operator.js";

interface HostVector extends Vector {
  parts: (Float64Array | undefined)[];
}

export interface HostKept extends Kept {
  part: Float64Array | undefined;
}

function partsOf(vector: Vector): HostVector["parts"] {
  return (vector as HostVector).parts;
}

function holding(parts: HostVector["parts"]): HostVector {
  return { kind: "vector", parts };
}

function addScaled(sum: Float64Array, x: Float64Array, even: number, odd: number): void {
  for (let i = 0; i < sum.length; i += 2) {
    sum[i] += even * x[i];
    sum[i + 1] += odd * x[i + 1];
  }
}

function laneDots(a: Float64Array, b: Float64Array): [number, number] {
  let even = 0;
  let odd = 0;
  for (let i = 0; i < a.length; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  return [even, odd];
}

function laneSums(a: Float64Array, b: Float64Array, summed: Summed): [number, number] {
  const isSquared = summed === "squared";
  let even = 0;
  let odd = 0;
  for (let i = 0; i < a.length; i += 2) {
    const x = a[i] * b[i];
    const y = a[i + 1] * b[i + 1];
    even += isSquared ? x * x : Math.abs(x);
    odd += isSquared ? y * y : Math.abs(y);
  }
  return [even, odd];
}

export class HostVectors implements Precise<Action> {
  private readonly spare: Float64Array[] = [];

  constructor(
    private readonly space: Space<Action> & { views(slot: number): Float64Array[] },
    private readonly act: (action: Action, problem: number, from: Float64Array, to: Float64Array) => void,
  ) {}

  private blank(): Float64Array {
    return this.spare.pop()?.fill(0) ?? new Float64Array(2 * this.space.size);
  }

  private copyOf(part: Float64Array): Float64Array {
    const copy = this.spare.pop() ?? new Float64Array(part.length);
    copy.set(part);
    return copy;
  }

  take(slot: number): Vector {
    return holding(this.space.views(slot).map((view) => this.copyOf(view)));
  }

  put(vector: Vector, slot: number): void {
    for (const [problem, view] of this.space.views(slot).entries()) {
      const part = partsOf(vector)[problem];
      if (part) view.set(part);
      else view.fill(0);
    }
  }

  apply(action: Action, vector: Vector, active?: readonly boolean[]): Vector {
    return holding(
      partsOf(vector).map((from, problem) => {
        if (!from || active?.[problem] === false) return undefined;
        const to = this.blank();
        this.act(action, problem, from, to);
        return to;
      }),
    );
  }

  mix(sources: readonly Vector[], coefficients: Coefficients): Vector {
    return holding(
      coefficients.map((row, problem) => {
        if (!row) return undefined;
        const sum = this.blank();
        for (const [i, source] of sources.entries()) {
          const part = partsOf(source)[problem];
          if (part && (row[2 * i] || row[2 * i + 1])) addScaled(sum, part, row[2 * i], row[2 * i + 1]);
        }
        return sum;
      }),
    );
  }

  scaled(vector: Vector, by: Vector, power: 1 | -1): Vector {
    return holding(
      partsOf(vector).map((from, problem) => {
        const factors = partsOf(by)[problem];
        if (!from || !factors) return undefined;
        const to = this.blank();
        for (let i = 0; i < to.length; i++) {
          const factor = factors[i & ~1];
          if (factor > 0) to[i] = power > 0 ? from[i] * factor : from[i] / factor;
        }
        return to;
      }),
    );
  }

  async dots(pairs: readonly Pair[]): Promise<SmallVector[]> {
    return tabulate(this.space.batch, (problem) => {
      const sums = zeroVector(2 * pairs.length);
      for (const [i, [left, right, summed]] of pairs.entries()) {
        const [a, b] = [partsOf(left)[problem], partsOf(right)[problem]];
        if (!a || !b) continue;
        const [even, odd] = summed ? laneSums(a, b, summed) : laneDots(a, b);
        const joined = this.space.lanes.length === 1;
        sums[2 * i] = joined ? even + odd : even;
        sums[2 * i + 1] = joined ? even + odd : odd;
      }
      return sums;
    });
  }

  free(vectors: readonly Vector[]): void {
    for (const vector of vectors) for (const part of partsOf(vector).splice(0)) if (part) this.spare.push(part);
  }

  keep(vector: Vector, problem: number): HostKept {
    return { owner: this.space.owner, part: partsOf(vector)[problem]?.slice() };
  }
}
