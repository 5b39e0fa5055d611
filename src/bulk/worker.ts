// The body of a helper thread, which finds the phases of the points that it is sent. build.mjs embeds it as text.

import { Heap } from "../backends/cpu/heap.js";
import type { AddressSpace } from "../backends/cpu/host.js";
import { DenseAlgebra } from "./dense.js";
import { type CornerJob, type CornerResult, stablePhases } from "./stable-phase.js";

let algebra: DenseAlgebra | undefined;

export function answer({ job, limit }: { job: CornerJob; limit: AddressSpace | undefined }): Promise<CornerResult> {
  algebra ??= new DenseAlgebra(new Heap("own", limit && { ...limit, room: limit.ownMemories.room }));
  return stablePhases(algebra, job, () => undefined);
}
