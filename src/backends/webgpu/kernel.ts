// Compute kernels and their grids. Sizes reach a kernel as uniforms, so it is compiled once per device.

import derived from "../../../shaders/arithmetic/derived.wgsl";
import double from "../../../shaders/arithmetic/double.wgsl";
import single from "../../../shaders/arithmetic/single.wgsl";
import grid from "../../../shaders/grid.wgsl";
import { tabulate } from "../../common/range.js";
import type { Precision } from "../operator.js";

/** An element is the two amplitudes, or lanes, that a vector has for one orbit. */
export const ELEMENT_BYTES: Record<Precision, number> = { f32: 8, f64: 16 };

/** As in the arithmetics: how many sums an invocation keeps in its registers. */
export const WIDE: Record<Precision, number> = { f32: 4, f64: 1 };

export interface Kernel {
  name: string;
  code: string;
  /** About how many words an invocation reads and writes, or their worth in arithmetic. */
  cost: number;
  /** Its storage buffers, in the order of their bindings from 1 on. */
  buffers: { name: string; isWritten: boolean }[];
  /** Set if its invocations find their work by `flatIndex`, so that a dispatch may be cut anywhere. */
  isFlat: boolean;
  /** The fields of its uniform, which is binding 0, in order. Each is one 32-bit word, but the last may be an array. */
  fields: string[];
}

/** The values of those fields, by name. A flag counts as 0 or 1. */
export type Uniform = Readonly<Record<string, number | boolean | readonly number[]>>;

/** As in grid.wgsl: the invocations of a workgroup, and the elements that one workgroup sums. */
export const GROUP = 64;
export const TILE = 1024;

/** Joins WGSL sources, and reads the names of the buffers and of the uniform's fields from their declarations. */
export function kernel(name: string, cost: number, ...parts: string[]): Kernel {
  const own = parts.join("\n");
  const buffers: Kernel["buffers"] = [];
  for (const [, binding, access, buffer] of own.matchAll(/@binding\((\d)\) var<storage, (\w+)> (\w+)/g))
    buffers[Number(binding) - 1] = { name: buffer, isWritten: access !== "read" };
  const type = /var<uniform> \w+: (\w+)/.exec(own)?.[1];
  const [, body = ""] = own.split(`struct ${type} {`);
  const fields = Array.from(body.split("}")[0].matchAll(/^ +(\w+):/gm), ([, field]) => field);
  return { name, cost, code: `${grid}\n${own}`, buffers, fields, isFlat: own.includes("flatIndex(") };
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
  return [Math.ceil(threads / GROUP), 1, batch];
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
