// The body of a helper thread, which finds the phases of the points that it is sent. build.mjs embeds it as text.

import { Heap } from "../backends/cpu/heap.js";
import type { AddressSpace } from "../backends/cpu/host.js";
import { CornerThread, type Reply, type Round } from "./thread.js";

export interface Request extends Round {
  threads: number;
  limit: AddressSpace | undefined;
}

let thread: CornerThread | undefined;

export async function answer({
  threads,
  limit,
  ...round
}: Request): Promise<Reply & { invitation: object | undefined }> {
  thread ??= new CornerThread(
    new Heap("shared", limit && { ...limit, room: limit.ownMemories.room }),
    threads,
    () => undefined,
  );
  return { ...(await thread.advance(round)), invitation: thread.invitation };
}
