import { workerSource } from "embedded:worker";
import { DeviceError } from "../common/errors.js";
import type { Platform } from "../engine/platform.js";

/** Browsers round their memory down to a power of two, cap it, or do not tell. */
const ASSUMED_GIGABYTES = 4;

async function gpu(adapter?: string): Promise<GPU> {
  if (adapter !== undefined) throw new DeviceError("a browser does not let a page choose its adapter");
  if (!navigator.gpu) throw new DeviceError("this browser has no WebGPU");
  return navigator.gpu;
}

let workerUrl: string | undefined;

function spawnWorker(message: unknown): () => void {
  const script = `${workerSource};onmessage = (event) => helper.serve(event.data)`;
  workerUrl ??= URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  const worker = new Worker(workerUrl);
  worker.postMessage(message);
  return () => worker.terminate();
}

/** Unlike a timer, a message is not delayed, even in a hidden tab. */
function yieldNow(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(0);
  });
}

export function browserPlatform(): Platform {
  // Threads need shared memory, and a caller that may block, which a page's main thread may not.
  const mayShare = globalThis.crossOriginIsolated && typeof document === "undefined";
  return {
    gpu,
    gpuAdvice: () => "WebGPU needs a recent browser, and a page served over HTTPS or from this computer",
    cpuName: "WebAssembly",
    cores: navigator.hardwareConcurrency || 1,
    memory: ((navigator as { deviceMemory?: number }).deviceMemory ?? ASSUMED_GIGABYTES) * 2 ** 30,
    spawnWorker: mayShare ? spawnWorker : undefined,
    pollsAtSubmits: /\bFirefox\//.test(navigator.userAgent),
    yieldNow,
    sleepBriefly: () => new Promise((resolve) => setTimeout(resolve, 2)),
  };
}
