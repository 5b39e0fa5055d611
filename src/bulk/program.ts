// All the arithmetic of the endless lattice is on square blocks of one size, a little above χ. A tensor is a list of blocks,
// one for each choice of values on its short legs that occurs at all, so the zeros of a model cost nothing.
//
// A program is a list of steps on such blocks. It is written once, for any size, and WebAssembly then runs it many times.
// Each step stands in the first stage at which its operands are ready, and the steps of a stage may run on any threads.

import { tabulate } from "../common/range.js";

/** Twice a block's place in the array of blocks, plus 1 if it is to be read transposed. */
export type Block = number;

/** The kinds of step, as backends/cpu/kernels/blocks/program.ts numbers them. */
const STEP = { product: 0, sum: 1, trace: 2, cut: 3, rescale: 4, unitColumns: 5 };

/**
 * The places of the numbers that tell a cut how many values it may keep, and below what share of the first it keeps none,
 * and that tell `rescale` what share of the old blocks stays.
 */
export const SETTINGS = { most: 0, floor: 1, damping: 2 };

/** In multiplications and additions: what reading and writing one entry costs as much as, and starting a step. */
const OVERHEAD = { entry: 8, step: 400 };

export function transposed(block: Block): Block {
  return block ^ 1;
}

/** `count` blocks that follow each other in memory. */
export function blocksFrom(place: number, count: number): Block[] {
  return tabulate(count, (i) => 2 * (place + i));
}

export interface Factors {
  /** Blocks whose first rows hold s^−1/2 and s^1/2 for each singular value s that is kept, and 0 for the others. */
  starting: Block;
  ending: Block;
  /** The place among the numbers of how many are kept. The next is the largest that is left out, over the first. */
  outcome: number;
}

interface Assembled {
  code: Uint32Array;
  /** Their places in the code, stage after stage, and how many each stage has. */
  steps: Uint32Array;
  stages: number[];
}

export class Program {
  private readonly code: number[] = [];
  /** The places in the code of each stage's steps. */
  private readonly stages: number[][] = [];
  /** Those that overwrite inputs, and so come after all others. */
  private readonly lastStage: number[] = [];
  /** Settings, weights, and room for results. */
  readonly numbers: number[] = [0, 0, 0];
  /** Per block, the number of stages after which it is ready. */
  private readonly ready: number[];
  private finished: Assembled | undefined;
  private products = 0;
  private passes = 0;
  private steps = 0;

  /** The first `inputs` blocks are the caller's. */
  constructor(inputs: number) {
    this.ready = tabulate(inputs, () => 0);
  }

  get blocks(): number {
    return this.ready.length;
  }

  /** No step may be added after this. */
  get assembled(): Assembled {
    const stages = [...this.stages, this.lastStage];
    this.finished ??= {
      code: new Uint32Array(this.code),
      steps: new Uint32Array(([] as number[]).concat(...stages)),
      stages: stages.map(({ length }) => length),
    };
    return this.finished;
  }

  /** The counted work of one run, in multiplications and additions. */
  work(size: number): number {
    return 2 * this.products * size ** 3 + OVERHEAD.entry * this.passes * size ** 2 + OVERHEAD.step * this.steps;
  }

  reserve(count: number): Block[] {
    const first = this.blocks;
    for (let i = 0; i < count; i++) this.ready.push(0);
    return blocksFrom(first, count);
  }

  private write(stage: number[], words: readonly number[]): void {
    stage.push(this.code.length);
    for (const word of words) this.code.push(word);
    this.steps++;
  }

  private add(words: readonly number[], operands: readonly Block[], targets: readonly Block[]): void {
    let stage = 0;
    for (const block of operands) stage = Math.max(stage, this.ready[block >> 1]);
    this.stages[stage] ??= [];
    this.write(this.stages[stage], words);
    for (const block of targets) this.ready[block >> 1] = stage + 1;
    this.passes += operands.length;
  }

  /** a₁ b₁ + a₂ b₂ + …, for the list a₁, b₁, a₂, b₂, … It is quickest if no b is transposed. */
  product(pairs: readonly Block[], target: Block = this.reserve(1)[0]): Block {
    this.add([STEP.product, target, pairs.length / 2, ...pairs], pairs, [target]);
    this.products += pairs.length / 2;
    this.passes -= pairs.length / 2;
    return target;
  }

  /** Gives the place among the numbers. */
  number(value: number): number {
    return this.numbers.push(value) - 1;
  }

  /** w₁ a₁ + w₂ a₂ + …, where each weight is given by its place among the numbers. */
  sum(terms: readonly { weight: number; block: Block }[]): Block {
    const [target] = this.reserve(1);
    const words = [STEP.sum, target, terms.length];
    for (const { weight, block } of terms) words.push(weight, block);
    this.add(
      words,
      terms.map(({ block }) => block),
      [target],
    );
    return target;
  }

  /** tr(a b). Gives its place among the numbers. */
  trace(a: Block, b: Block): number {
    const place = this.number(0);
    this.add([STEP.trace, place, a, b], [a, b], []);
    return place;
  }

  /**
   * Each list is one tall matrix, of blocks that follow each other. With Y = U T, where U has orthonormal columns and T is
   * triangular, Y becomes U and X becomes X T⁻¹. The diagonal of T stands for the singular values.
   */
  cut(y: readonly Block[], x: readonly Block[]): Factors {
    const [starting, ending] = this.reserve(2);
    const outcome = this.number(0);
    this.number(0);
    const operands = [...y, ...x];
    this.add([STEP.cut, outcome, y[0], y.length, x[0], x.length, starting], operands, [...operands, starting, ending]);
    this.products += 2 * y.length + x.length;
    this.passes += 4 * operands.length;
    return { starting, ending, outcome };
  }

  /** Overwrites the inputs from `target` on with a run of blocks. Rows and columns get their factors, and the whole a norm of 1. */
  rescale(target: Block, sources: readonly Block[], rowFactors: Block, columnFactors: Block): void {
    this.write(this.lastStage, [STEP.rescale, target, sources[0], sources.length, rowFactors, columnFactors]);
    this.passes += 2 * sources.length;
  }

  /** Overwrites the inputs from `target` on with a tall matrix whose columns get length 1. A column of zeros becomes noise. */
  unitColumns(target: Block, sources: readonly Block[]): void {
    this.write(this.lastStage, [STEP.unitColumns, target, sources[0], sources.length]);
    this.passes += 2 * sources.length;
  }
}
