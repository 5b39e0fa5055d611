// The threads that work out corners. Each takes one point at a time, and cores that no point needs share the sweeps of the
// points that are left. Neither changes a digit.

import { cornerSource } from "embedded:corners";
import { Heap } from "../../backends/cpu/heap.js";
import type { CornerJob } from "../../bulk/stable-phase.js";
import { CornerThread, type Reply, type Round } from "../../bulk/thread.js";
import type { Request } from "../../bulk/worker.js";
import { tabulate } from "../../common/range.js";
import type { EngineOptions } from "../../engine/options.js";
import { checkpointFor, type Platform } from "../../engine/platform.js";

/** The counted work of `effort` 1. */
export const USUAL_WORK = 2e11;
/** A search reports after so much, which is a fraction of a second. */
const ROUND = USUAL_WORK / 64;
const MOST_THREADS = { inAll: 16, forOnePoint: 8 };
const MILLISECONDS_BETWEEN_LOOKS = 50;

interface Seat {
  advance(round: Round): Promise<Reply & { invitation: object | undefined }>;
  stop(): void;
}

export interface Watch {
  /** Asked when the search gets its thread. Gives a function that tells the seconds that are left. */
  startClock(): () => number;
  /** Awaited after each round but the last. */
  onRound?: ((reply: Reply) => Promise<void>) | undefined;
}

export class CornerPool {
  private readonly seats: Seat[];
  private readonly free: Seat[];
  private readonly queue: ((seat: Seat) => void)[] = [];
  private readonly cores: number;
  /** The cores that are sharing some point's sweeps. */
  private lent = 0;

  /** For so many points. Each helper has a WebAssembly memory of its own, and a limited address space may have room for fewer. */
  constructor(
    private readonly platform: Platform,
    points: number,
    private readonly options: Pick<EngineOptions, "signal" | "onNotice" | "threads">,
  ) {
    const { startHelper, spawnWorker, addressSpace: limit } = platform;
    this.cores = spawnWorker ? (options.threads ?? Math.min(MOST_THREADS.inAll, platform.cores)) : 1;
    const wanted = Math.max(1, Math.min(points, this.cores));
    const count = Math.max(1, Math.min(wanted, limit?.ownMemories.count ?? Infinity));
    if (count < wanted) options.onNotice?.(`the corners get ${count} of ${wanted} threads, as ${limit?.advice}`);
    this.seats =
      count > 1 && startHelper ? tabulate(count, () => this.helperSeat(startHelper(cornerSource))) : [this.ownSeat()];
    this.free = this.seats.slice();
  }

  get size(): number {
    return this.seats.length;
  }

  private get threadsForOnePoint(): number {
    return Math.min(this.cores, MOST_THREADS.forOnePoint);
  }

  private ownSeat(): Seat {
    const { platform, options } = this;
    let thread: CornerThread | undefined;
    return {
      advance: async (round) => {
        thread ??= new CornerThread(
          Heap.common(platform.spawnWorker ? "shared" : "own", platform.addressSpace),
          this.threadsForOnePoint,
          checkpointFor(platform, options.signal),
        );
        return { ...(await thread.advance(round)), invitation: thread.invitation };
      },
      stop: () => undefined,
    };
  }

  private helperSeat(helper: ReturnType<NonNullable<Platform["startHelper"]>>): Seat {
    return {
      advance: (round) => {
        const request: Request = { ...round, threads: this.threadsForOnePoint, limit: this.platform.addressSpace };
        let timer: ReturnType<typeof setInterval>;
        return new Promise<Awaited<ReturnType<Seat["advance"]>>>((resolve, reject) => {
          (helper.ask(request) as ReturnType<Seat["advance"]>).then(resolve, reject);
          timer = setInterval(() => {
            try {
              this.options.signal?.throwIfAborted();
            } catch (reason) {
              reject(reason);
            }
          }, MILLISECONDS_BETWEEN_LOOKS);
        }).finally(() => clearInterval(timer));
      },
      stop: helper.stop,
    };
  }

  /** Gives a search its share of the idle cores. `stops` has one entry for each that it has. */
  private lend(invitation: object, stops: (() => void)[]): void {
    const busy = this.seats.length - this.free.length;
    const share = Math.min(this.threadsForOnePoint, Math.ceil(this.cores / busy));
    try {
      while (this.platform.spawnWorker && 1 + stops.length < share && busy + this.lent < this.cores) {
        stops.push(this.platform.spawnWorker({ ...invitation, thread: 1 + stops.length }));
        this.lent++;
      }
    } catch {
      // A thread that cannot start claims no task, so the others do its share.
    }
  }

  /** Waits for a thread, and searches until nothing is left to do, or the work or the time is spent. */
  async search(job: CornerJob, { startClock, onRound }: Watch): Promise<Reply> {
    const seat = this.free.pop() ?? (await new Promise<Seat>((resolve) => this.queue.push(resolve)));
    const { work } = job;
    const stops: (() => void)[] = [];
    try {
      this.options.signal?.throwIfAborted();
      const secondsLeft = startClock();
      for (let round = 1; ; round++) {
        const { invitation, ...reply } = await seat.advance({
          job: round === 1 ? job : undefined,
          work: Math.min(work, round * ROUND),
          seconds: secondsLeft(),
        });
        if (reply.isDone || reply.cutShort || reply.work >= work) return reply;
        if (invitation) this.lend(invitation, stops);
        await onRound?.(reply);
      }
    } finally {
      this.lent -= stops.length;
      for (const stop of stops) stop();
      const next = this.queue.shift();
      if (next) next(seat);
      else this.free.push(seat);
    }
  }

  stop(): void {
    for (const seat of this.seats) seat.stop();
  }
}
