// Living under `ulimit -v`, which Slurm passes on to its jobs.
//
// Node surrounds a WebAssembly memory with 10 GB of guard pages, which spare it the checking of bounds. One flag turns
// that off.

import { constants } from "node:os";
import type { AddressSpace } from "../backends/cpu/host.js";
import { formatBytes } from "../common/bytes.js";

const FLAG = "--disable-wasm-trap-handler";
const GUARDED = 10 * 2 ** 30;
/** What Node takes before it has done anything, and what each further thread does. */
const NODE = 2 ** 30;
const THREAD = 2 ** 28;
/** The memory of a thread that works out corners. It holds their largest workspace, and a small one beside that. */
const CORNER_MEMORY = 2 ** 28 + 2 ** 26;
/** Of the rest, the share of tables and vectors, and that of threads. */
const SHARES = { data: 0.6, threads: 0.15 };

function isGuarded(): boolean {
  return ![...process.execArgv, process.env.NODE_OPTIONS ?? ""].some((words) => words.includes(FLAG));
}

/** How a limit of so many bytes is shared out. A thread that finds no room would end the whole process. */
export function shareOut(limit: number): AddressSpace & { helpers: number } {
  const free = Math.max(0, limit - NODE);
  const raise = `ulimit -v limits the address space to ${formatBytes(limit)}`;
  const guard = isGuarded() ? GUARDED : 0;
  const helpers = Math.floor((SHARES.threads * Math.max(0, free - guard)) / THREAD);
  const spare = isGuarded() ? (1 - SHARES.threads) * (free - guard) : (1 - SHARES.data - SHARES.threads) * free;
  const count = Math.max(0, Math.floor(spare / (THREAD + Math.max(guard, CORNER_MEMORY))));
  return {
    room: SHARES.data * free,
    helpers,
    ownMemories: { count, room: CORNER_MEMORY },
    advice: isGuarded()
      ? `${raise}, and Node reserves ${formatBytes(GUARDED)} of it for one memory; raise the limit, or start Node with ${FLAG}`
      : `${raise}; raise the limit`,
  };
}

export function needsRelaunch(limit: number): boolean {
  return limit < 2 * GUARDED && isGuarded() && process.allowedNodeEnvironmentFlags.has(FLAG);
}

/** Runs this same command in a Node without guard pages, and gives its exit code. */
export async function relaunch(): Promise<number> {
  const { spawn } = await import("node:child_process");
  // The channel closes if this process is killed, which tells the other to stop.
  const child = spawn(process.execPath, [FLAG, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: [0, 1, 2, "ipc"],
  });
  for (const name of ["SIGINT", "SIGTERM"] as const) process.on(name, () => child.kill(name));
  return new Promise((resolve, reject) => {
    child
      .on("error", reject)
      .on("exit", (code, signal) => resolve(code ?? 128 + constants.signals[signal ?? "SIGKILL"]));
  });
}
