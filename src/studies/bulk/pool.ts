// The threads that work out corners. Each takes one point at a time, and cores that no point needs share the sweeps of the
// points that are left. Neither changes a digit.

import { cornerSource } from "embedded:corners";
import { Heap } from "../../backends/cpu/heap.js";
import { LARGEST_WORKSPACE } from "../../bulk/bench.js";
import type { CornerJob } from "../../bulk/stable-phase.js";
import { CornerThread, type Reply, type Round } from "../../bulk/thread.js";
import type { Request } from "../../bulk/worker.js";
import { Clock } from "../../common/clock.js";
import { tabulate } from "../../common/range.js";
import type { EngineOptions } from "../../engine/options.js";
import { checkpointFor, type Platform } from "../../engine/platform.js";

/** The counted work of `effort` 1. */
export const USUAL_WORK = 2e11;
/** A search reports after so much, which is a fraction of a second. */
const ROUND = USUAL_WORK / 64;
const MOST_THREADS = { inAll: 16, forOnePoint: 8 };
/**
 * Each helper compiles the corners' code anew, which takes a second of processor time. With so few cores, helpers wait until a
 * point proves hard, or those that are left promise so much work.
 */
const FEW_CORES = 3;
const WORTH_HELPERS = 2.5e10;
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
  /** The most points that are worked on at once. */
  readonly size: number;
  private readonly cores: number;
  /** Every search looks at it. It runs out when the pool stops: a stopped helper never answers, and none may wait for it. */
  private readonly lifetime: Clock;
  private helpers: Seat[] = [];
  private free: Seat[] = [this.ownSeat()];
  private readonly queue: ((seat: Seat) => void)[] = [];
  /** Searches that are under way and that have begun, the work that they have done, and the cores that share their sweeps. */
  private busy = 0;
  private begun = 0;
  private work = 0;
  private lent = 0;

  /** For so many points. Each helper has a WebAssembly memory of its own, and a limited address space may have room for fewer. */
  constructor(
    private readonly platform: Platform,
    private readonly points: number,
    options: Pick<EngineOptions, "signal" | "onNotice" | "threads">,
  ) {
    const { startHelper, spawnWorker, addressSpace: limit, memory } = platform;
    this.lifetime = new Clock(options.signal);
    this.cores = spawnWorker ? (options.threads ?? Math.min(MOST_THREADS.inAll, platform.cores)) : 1;
    const wanted = Math.max(1, Math.min(points, startHelper ? this.cores : 1, Math.floor(memory / LARGEST_WORKSPACE)));
    this.size = Math.max(1, Math.min(wanted, limit?.ownMemories.count ?? Infinity));
    if (this.size < wanted)
      options.onNotice?.(`the corners get ${this.size} of ${wanted} threads, as ${limit?.advice}`);
    if (this.cores > FEW_CORES || points === Infinity) this.startHelpers();
  }

  /** They take over from this thread, which then has only the strips to do. */
  private startHelpers(): void {
    const { startHelper } = this.platform;
    if (this.size === 1 || this.helpers.length || !startHelper) return;
    this.helpers = tabulate(this.size, () => this.helperSeat(startHelper(cornerSource)));
    this.free = this.helpers.slice();
    this.seatWaiting();
  }

  private seatWaiting(): void {
    for (; this.queue.length && this.free.length && this.busy < this.size; this.busy++)
      this.queue.shift()?.(this.free.pop() as Seat);
  }

  private get threadsForOnePoint(): number {
    return Math.min(this.cores, MOST_THREADS.forOnePoint);
  }

  private ownSeat(): Seat {
    let thread: CornerThread | undefined;
    return {
      advance: async (round) => {
        const { platform, lifetime } = this;
        thread ??= new CornerThread(
          Heap.common(platform.spawnWorker ? "shared" : "own", platform.addressSpace),
          this.threadsForOnePoint,
          checkpointFor(platform, lifetime),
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
              this.lifetime.throwIfAborted();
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
    const { busy } = this;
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
    const seat = await new Promise<Seat>((resolve) => {
      this.queue.push(resolve);
      this.seatWaiting();
    });
    this.begun++;
    const { work } = job;
    const stops: (() => void)[] = [];
    try {
      this.lifetime.throwIfAborted();
      const secondsLeft = startClock();
      // Observing takes about twice as long as the search.
      const reserved = job.wanted?.rates.length ? (2 * secondsLeft()) / 3 : 0;
      for (let round = 1; ; round++) {
        const { invitation, ...reply } = await seat.advance({
          job: round === 1 ? job : undefined,
          work: Math.min(work, round * ROUND),
          seconds: reserved < Infinity ? secondsLeft() - reserved : Infinity,
        });
        const isOver = reply.isDone || reply.cutShort || reply.work >= work;
        if (isOver) this.work += reply.work;
        const left = this.points - this.begun;
        if (left > 0 && (!isOver || (left * this.work) / this.begun > WORTH_HELPERS)) this.startHelpers();
        if (isOver && !job.wanted) return reply;
        if (isOver) {
          const { phases, cutShort } = await seat.advance({ work: "observe", seconds: secondsLeft() });
          return { ...reply, phases, cutShort: reply.cutShort || cutShort };
        }
        if (invitation) this.lend(invitation, stops);
        await onRound?.(reply);
      }
    } finally {
      this.lent -= stops.length;
      for (const stop of stops) stop();
      this.busy--;
      if (this.helpers.length === 0 || this.helpers.includes(seat)) this.free.push(seat);
      this.seatWaiting();
    }
  }

  stop(): void {
    this.lifetime.deadline = -Infinity;
    for (const seat of this.helpers) seat.stop();
  }
}
