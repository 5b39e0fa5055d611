// Compute kernels and their grids. Sizes reach a kernel as uniforms, so it is compiled once per device.

import derived from "../../../shaders/arithmetic/derived.wgsl";
import double from "../../../shaders/arithmetic/double.wgsl";
import single from "../../../shaders/arithmetic/single.wgsl";
import grid from "../../../shaders/grid.wgsl";
import { tabulate } from "../../common/range.js";
import type { Precision } from "../operator.js";

/** Of the two amplitudes of an orbit. */
export const ELEMENT_BYTES: Record<Precision, number> = { f32: 8, f64: 16 };

export interface Kernel {
  name: string;
  code: string;
  /** About how many words an invocation reads and writes, or their worth in arithmetic. */
  cost: number;
}

/** As in grid.wgsl. */
export const GROUP = 64;
export const TILE = 1024;

export function kernel(name: string, cost: number, ...parts: string[]): Kernel {
  return { name, cost, code: [grid, ...parts].join("\n") };
}

/** One source in each arithmetic. */
export function inBoth(name: string, cost: number, ...parts: string[]): Record<Precision, Kernel> {
  return {
    f32: kernel(`${name} f32`, cost, single, derived, ...parts),
    f64: kernel(`${name} f64`, 8 * cost, double, derived, ...parts),
  };
}

export type Groups = readonly [x: number, y: number, z: number];

export const MOST_GROUPS = 65535;

/** Workgroups for `flatIndex` to cover `threads` invocations for each point. */
export function cover(threads: number, batch: number = 1): Groups {
  const groups = Math.ceil(threads / GROUP);
  const y = Math.ceil(groups / MOST_GROUPS);
  return [Math.ceil(groups / y) || 0, y, batch];
}

export interface Range {
  first: number;
  length: number;
}

/** Cuts 0..total into the fewest ranges of at most `most`. */
export function ranges(total: number, most: number): Range[] {
  const size = Math.max(1, Math.floor(most));
  return tabulate(Math.ceil(total / size), (i) => ({ first: i * size, length: Math.min(size, total - i * size) }));
}

/** The same between tiles where it can be, so that sums do not depend on the cuts. */
export function tiledRanges(total: number, most: number): Range[] {
  return ranges(total, most < TILE ? most : TILE * Math.min(MOST_GROUPS, Math.floor(most / TILE)));
}

export function overlap(a: Range, b: Range): Range | undefined {
  const first = Math.max(a.first, b.first);
  const length = Math.min(a.first + a.length, b.first + b.length) - first;
  return length > 0 ? { first, length } : undefined;
}
