// What a space needs of a form of the transfer operator.

import type { ProductCost } from "../../strip/cost.js";
import type { Sector } from "../../strip/sector.js";
import type { Action, Operators } from "../operator.js";
import type { Place } from "./place.js";
import type { Workspace } from "./workspace.js";

/** Both places have one precision. Only "product" and "transposed" are asked for in f32. */
export type Product = (action: Action, operators: Operators, from: Place, to: Place) => void;

/** Weights and a sector with nothing special about them, and some of what they do to a vector of ones. */
export interface Trial {
  weights: Float64Array;
  sector: Sector;
  /** Of an amplitude before any cancellation. A sector's own may be nothing but rounding. */
  scale: number;
  /** Amplitudes that the host has worked out by itself. */
  known: { action: Action; orbit: number; lane?: number; value: number }[];
  /** The same weights with such derivatives that "slope" gives the product, where the operator has that action. */
  dual?: Float64Array;
}

/** One strip's tables on the device. */
export interface DeviceOperator {
  /** The number of orbits. */
  readonly size: number;
  readonly hasPartners: boolean;
  cost(elementBytes: number, batch: number): ProductCost;
  /** Compiles the kernels of its own that a batch needs. It resolves to the least batch that takes the same ones. */
  prepare?(batch: number): Promise<number>;
  /** Lays out the product of a batch, with its buffers in `work`. */
  product(work: Workspace, batch: number): Product;
  trials(): Trial[];
  /** The even amplitude of every state in the strip's index, from a folded vector of sector 0. Only a plan has it. */
  unfolded?(vector: Float64Array): Promise<Float64Array>;
}

/** Bytes on the device. */
export interface DeviceBytes {
  total: number;
  /** The largest buffer that is never split. */
  whole: number;
}

/** A level of the tree is cut to this many bytes even where more could be bound, which bounds the work of one dispatch. */
const LARGEST_BLOCK = 2 ** 28;

/** How many elements of each point's partial vectors go in one buffer. The buffers serve both precisions. */
export function mostElements(bindingLimit: number, batch: number): number {
  return Math.floor(Math.min(bindingLimit, LARGEST_BLOCK) / (16 * batch));
}

/** Buffers for the blocks of each level, from their sizes in bytes. Levels two apart share theirs. */
export function levelBuffers(work: Workspace, levels: readonly (readonly number[])[]): GPUBuffer[][] {
  const sizes: number[][] = [[], []];
  for (const [depth, blocks] of levels.entries()) {
    for (const [i, bytes] of blocks.entries()) sizes[depth % 2][i] = Math.max(sizes[depth % 2][i] ?? 0, bytes);
  }
  const pools = sizes.map((pool) => pool.map((bytes) => work.zeros(bytes)));
  return levels.map((_, depth) => pools[depth % 2]);
}

/** Works `make` out again only when its argument is another object. */
export function latest<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  let last: { key: Key; value: Value } | undefined;
  return (key) => {
    if (last?.key !== key) last = { key, value: make(key) };
    return last.value;
  };
}
