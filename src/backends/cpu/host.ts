// What the CPU back end is given by a platform. The library's declarations reach these, so they name no type of WebAssembly.

/** Starts a thread that runs worker.ts with this message, and returns the function that ends it. It may throw. */
export type SpawnWorker = (message: unknown) => () => void;

/** A limit on the process's address space. */
export interface AddressSpace {
  /** What one memory may grow to. */
  room: number;
  /** How many threads can each have a memory of their own beside the main one, and what each of those may grow to. */
  ownMemories: { count: number; room: number };
  /** Names the limit and its cure. */
  advice: string;
}
