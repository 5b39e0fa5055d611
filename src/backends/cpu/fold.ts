import type { ProductCost } from "../../strip/cost.js";
import type { Sector } from "../../strip/sector.js";
import type { Action, Operators } from "../operator.js";
import type { Machine } from "./machine.js";

/** One strip in the memory of a machine: the tables that fold its states into orbits, and its product. */
export interface Fold {
  readonly machine: Machine;
  /** The number of orbits. */
  readonly size: number;
  cost(elementBytes: number, batch: number): ProductCost;
  /** From and to the addresses of vectors that lie `stride` bytes apart. */
  multiply(operators: Operators, transposed: boolean, from: number, to: number, stride: number): void;
  /** `to` starts as zeros. */
  act(action: Action, weights: Float64Array, sector: Sector, from: Float64Array, to: Float64Array): void;
  /** Only a plan has it. */
  unfolded?(vector: Float64Array): Float64Array;
}
