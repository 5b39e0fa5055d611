// How threads share the tasks of one kernel call, through a few integers of shared memory.

import { tabulate } from "../../common/range.js";

export const TASK_KERNELS = [
  "assembleRows",
  "combine",
  "emptyRow",
  "finishRows",
  "finishTree",
  "followLinks",
  "gatherRows",
  "indexOrbits",
  "linkTurned",
  "linkWords",
  "mapOrbits",
  "multiplyRows",
  "project",
  "rootRows",
  "runSteps",
  "spreadRows",
] as const;

export type TaskKernel = (typeof TASK_KERNELS)[number];
type SerialKernel =
  | "addMultiple"
  | "scalarProduct"
  | "setMultiple"
  | "clear"
  | "countRows"
  | "fillRankTable"
  | "growTree"
  | "listOrbits"
  | "sumPartials"
  | "treeLevel"
  | "turnOrbits";

/** The exports of kernels/index.ts, where their arguments are described. */
export type Kernels = Record<TaskKernel | SerialKernel, (...args: number[]) => number>;

/** Places in the control block. `spins` holds how often a thread polls before it sleeps. */
export const Control = {
  unclaimed: 0,
  unfinished: 16,
  failed: 17,
  helpers: 18,
  spins: 19,
  kernel: 32,
  grain: 33,
  args: 34,
  length: 48,
} as const;

/** Claims and runs tasks until none is left. The call's arguments cannot change while a claimed task is unfinished. */
export function runTasks(control: Int32Array, kernels: Kernels, thread: number): void {
  for (;;) {
    const end = Atomics.load(control, Control.unclaimed);
    if (end === 0) return;
    const begin = Math.max(0, end - control[Control.grain]);
    if (Atomics.compareExchange(control, Control.unclaimed, end, begin) !== end) continue;
    try {
      const body = kernels[TASK_KERNELS[control[Control.kernel]]];
      const args = tabulate(Control.length - Control.args, (i) => control[Control.args + i]);
      for (let task = begin; task < end; task++) body(task, thread, ...args);
    } catch {
      Atomics.store(control, Control.failed, 1);
    }
    if (Atomics.sub(control, Control.unfinished, end - begin) === end - begin)
      Atomics.notify(control, Control.unfinished);
  }
}
