// The body of a helper thread. build.mjs embeds it as text, so that it needs no file at run time.

import { Control, type Kernels, runTasks } from "./tasks.js";

interface Start {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  control: Int32Array;
  thread: number;
}

export function serve({ module, memory, control, thread }: Start): never {
  const kernels = new WebAssembly.Instance(module, { env: { memory } }).exports as Kernels;
  Atomics.add(control, Control.helpers, 1);
  for (;;) {
    runTasks(control, kernels, thread);
    let spins = 0;
    while (spins < control[Control.spins] && Atomics.load(control, Control.unclaimed) === 0) spins++;
    Atomics.wait(control, Control.unclaimed, 0);
  }
}
