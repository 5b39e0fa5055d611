import { workerSource } from "embedded:worker";
import { once } from "node:events";
import { cpus } from "node:os";
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import type { Platform } from "../engine/platform.js";
import { shareOut } from "./address-space.js";
import { allowance } from "./allowance.js";
import { dawn } from "./dawn.js";
import { readText } from "./decode.js";
import { cures } from "./diagnose.js";
import { FolderStore } from "./store.js";

/** What Node itself holds in a long study, with the garbage that it has yet to collect. */
const RUNTIME_BYTES = 1.5e8;

/** A thread reserves its code range at once, which counts against a limited address space. */
const WORKER_OPTIONS = { eval: true, execArgv: [], resourceLimits: { codeRangeSizeMb: 32 } };

let helpers = 0;

function spawnWorker(workerData: unknown, most: number): () => void {
  if (helpers >= most) throw new Error("there is no address space for another thread");
  // The import works whether the thread takes its script for a module or not.
  const script = `${workerSource};import("node:worker_threads").then((threads) => helper.serve(threads.workerData))`;
  const worker = new Worker(script, { ...WORKER_OPTIONS, workerData });
  helpers++;
  // A helper that cannot start has claimed no task, so the other threads do its share.
  worker.on("error", () => undefined).unref();
  return () => {
    helpers--;
    void worker.terminate();
  };
}

function startHelper(source: string): ReturnType<NonNullable<Platform["startHelper"]>> {
  const listen =
    '({ parentPort: port }) => port.on("message", async (message) => port.postMessage(await helper.answer(message)))';
  const script = `${source};import("node:worker_threads").then(${listen})`;
  const worker = new Worker(script, WORKER_OPTIONS);
  const failed = new AbortController();
  worker.on("error", (error) => failed.abort(error));
  return {
    async ask(message) {
      failed.signal.throwIfAborted();
      worker.postMessage(message);
      const [answer] = await once(worker, "message");
      return answer;
    },
    stop: () => void worker.terminate(),
  };
}

const cell = new Int32Array(new SharedArrayBuffer(4));

/** Dawn polls in every turn of the event loop, which would take a whole core. */
function sleepBriefly(): Promise<void> {
  Atomics.wait(cell, 0, 0, 0.2);
  return setImmediate();
}

export function nodePlatform(): Platform {
  const { memory, cores, addressSpace } = allowance();
  const shares = addressSpace < Infinity ? shareOut(addressSpace) : undefined;
  return {
    gpu: dawn,
    gpuAdvice: (failure) => [...cures(failure), "`polyrods doctor` says more"].join(" "),
    cpuName: cpus()[0]?.model.trim() || "unknown processor",
    cores: cores.value,
    memory: Math.max(0, Math.min(memory.value - Math.min(RUNTIME_BYTES, memory.value / 2), shares?.room ?? Infinity)),
    addressSpace: shares,
    spawnWorker: (message) => spawnWorker(message, shares?.helpers ?? Infinity),
    startHelper,
    openStore: FolderStore.open,
    readText,
    yieldNow: () => setImmediate(),
    sleepBriefly,
  };
}
