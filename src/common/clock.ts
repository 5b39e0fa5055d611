// The time that a study may take. Work is planned to end before the deadline, and a solve that passes it is cut short.

/** An AbortSignal, in words that need neither the DOM's types nor Node's. */
export interface Signal {
  readonly aborted: boolean;
  throwIfAborted(): void;
}

export class OutOfTime extends Error {}

/** Gives nothing if the work was cut short by a clock. */
export function unlessLate<Result>(work: Promise<Result>): Promise<Result | undefined> {
  return work.catch((error) => {
    if (error instanceof OutOfTime) return undefined;
    throw error;
  });
}

/** Times are in seconds. An engine takes it as its signal. */
export class Clock implements Signal {
  deadline = Infinity;
  private readonly began = performance.now();

  constructor(private readonly signal: Signal | undefined) {}

  get now(): number {
    return (performance.now() - this.began) / 1000;
  }

  get aborted(): boolean {
    return Boolean(this.signal?.aborted) || this.now > this.deadline;
  }

  throwIfAborted(): void {
    this.signal?.throwIfAborted();
    if (this.now > this.deadline) throw new OutOfTime();
  }

  /** The time when this share of what is left has passed. */
  after(share: number): number {
    return this.now + share * Math.max(0, this.deadline - this.now);
  }

  /** Runs `work` with an earlier deadline. Gives nothing if it was cut short. */
  async until<Result>(deadline: number, work: () => Promise<Result>): Promise<Result | undefined> {
    const outer = this.deadline;
    this.deadline = Math.min(outer, deadline);
    try {
      return await work();
    } catch (error) {
      if (error instanceof OutOfTime) return undefined;
      throw error;
    } finally {
      this.deadline = outer;
    }
  }
}
