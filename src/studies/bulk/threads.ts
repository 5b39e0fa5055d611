// Where the corners of a point are worked out: on a helper thread, or else on this one.

import { cornerSource } from "embedded:corners";
import { Heap } from "../../backends/cpu/heap.js";
import { DenseAlgebra } from "../../bulk/dense.js";
import { type CornerJob, type CornerResult, stablePhases } from "../../bulk/stable-phase.js";
import type { EngineOptions } from "../../engine/options.js";
import { checkpointFor, type Platform } from "../../engine/platform.js";
import type { Checkpoint } from "../../linalg/space.js";

export interface CornerThread {
  solve(job: CornerJob): Promise<CornerResult>;
  stop(): void;
}

function ownThread({ spawnWorker, addressSpace }: Platform, checkpoint: Checkpoint): CornerThread {
  return {
    async solve(job) {
      const heap = Heap.common(spawnWorker ? "shared" : "own", addressSpace);
      const leave = await heap.enter(checkpoint);
      return stablePhases(new DenseAlgebra(heap), job, checkpoint).finally(leave);
    },
    stop: () => undefined,
  };
}

/** At most `wanted`. Each helper has a WebAssembly memory of its own, and a limited address space may have room for fewer. */
export function cornerThreads(
  platform: Platform,
  wanted: number,
  { signal, onNotice }: Pick<EngineOptions, "signal" | "onNotice">,
): CornerThread[] {
  const { startHelper, addressSpace: limit } = platform;
  const count = Math.max(1, Math.min(wanted, limit?.ownMemories.count ?? Infinity));
  if (count < wanted) onNotice?.(`the corners get ${count} of ${wanted} threads, as ${limit?.advice}`);
  if (count === 1 || !startHelper) return [ownThread(platform, checkpointFor(platform, signal))];
  return Array.from({ length: count }, () => {
    const helper = startHelper(cornerSource);
    return {
      async solve(job) {
        const answer = helper.ask({ job, limit }) as Promise<CornerResult>;
        for (;;) {
          const result = await Promise.race([answer, new Promise<undefined>((wake) => setTimeout(wake, 50))]);
          signal?.throwIfAborted();
          if (result) return result;
        }
      },
      stop: helper.stop,
    };
  });
}

/**
 * Gives each thread a run of neighbouring items. One that has finished its own takes from the far end of the longest run
 * that is left.
 */
export async function inRuns<Thread, Item>(
  threads: readonly Thread[],
  items: readonly Item[],
  work: (thread: Thread, item: Item) => Promise<void>,
): Promise<void> {
  const runs = threads.map((_, i) =>
    items.slice(Math.ceil((i * items.length) / threads.length), Math.ceil(((i + 1) * items.length) / threads.length)),
  );
  const next = (own: Item[]): Item | undefined =>
    own.shift() ?? runs.reduce((a, b) => (b.length > a.length ? b : a)).pop();
  await Promise.all(
    threads.map(async (thread, i) => {
      for (let item = next(runs[i]); item !== undefined; item = next(runs[i])) await work(thread, item);
    }),
  );
}
