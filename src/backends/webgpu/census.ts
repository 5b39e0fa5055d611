// The steps that making any strip's tables has: running totals, and a sample of a level's nodes for the host.

import scan from "../../../shaders/scan.wgsl";
import type { Precision } from "../operator.js";
import { cover, ELEMENT_BYTES, kernel } from "./kernel.js";
import { moveVectors, placeIn } from "./place.js";
import type { Workspace } from "./workspace.js";

const SCAN = kernel("scan", 128, scan);
const MOST_MILESTONES = 4096;

/** Replaces each of the first `entries` words by the sum of those before it. */
function accumulate(work: Workspace, values: GPUBuffer, entries: number, depth: number): void {
  const runs = Math.ceil(entries / 64);
  const above = work.scratch(`scan ${depth}`, 4 * runs);
  if (runs > 1) {
    work.run(SCAN, { values, above }, { entries, descends: false }, cover(runs));
    accumulate(work, above, runs, depth + 1);
  }
  work.run(SCAN, { values, above }, { entries, descends: true }, cover(runs));
}

/** The same, with the total as one more word, which it also reads back. */
export async function runningTotals(work: Workspace, values: GPUBuffer, entries: number): Promise<number> {
  accumulate(work, values, entries + 1, 0);
  return new Uint32Array(await work.device.read(values, 4 * entries, 4))[0];
}

/** Every `step`-th node of a level. The host cuts levels into blocks by these alone. */
export interface NodeSample {
  step: number;
  words: Uint32Array;
}

/** A node is as large as an element of this precision. There is room for `room` of them. */
export async function sampleNodes(
  work: Workspace,
  nodes: GPUBuffer,
  room: number,
  like: Precision,
): Promise<NodeSample> {
  const step = Math.ceil(room / Math.min(MOST_MILESTONES, Math.floor(work.device.bindingLimit / 16)));
  const batch = Math.ceil(room / step);
  const bytes = ELEMENT_BYTES[like] * batch;
  const buffer = step === 1 ? nodes : work.scratch("sample", bytes);
  if (step > 1) {
    const views = [{ buffer: nodes, first: 0, length: 1, offset: 0, stride: step }];
    moveVectors(work, { precision: like, batch, views }, placeIn([{ buffer, first: 0, length: 1 }], like, batch));
  }
  return { step, words: new Uint32Array(await work.device.read(buffer, 0, bytes)) };
}
