// Gathers the points that studies ask for, one by one, into groups that can share a batch.

import type { Job, Task } from "../solve/question.js";

export interface Request<Point, Answer> extends Task<Point> {
  job: Job;
  resolve(answer: Answer): void;
  reject(error: unknown): void;
}

export class SolveQueue<Point, Answer> {
  private waiting: Request<Point, Answer>[] = [];
  private draining: Promise<void> | undefined;

  /**
   * `serve` settles groups of requests, each of one job: all that wait if `takesAll`, or else the narrowest. If it throws,
   * every waiting request fails.
   */
  constructor(
    private readonly yieldNow: () => Promise<void>,
    private readonly takesAll: () => boolean,
    private readonly serve: (groups: readonly Request<Point, Answer>[][]) => Promise<void>,
  ) {}

  add(job: Job, task: Task<Point>): Promise<Answer> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ job, resolve, reject, ...task });
      this.draining ??= this.drain();
    });
  }

  async idle(): Promise<void> {
    await this.draining;
  }

  private async drain(): Promise<void> {
    do {
      // The studies that the last round woke get to ask again first. Taking the narrowest keeps them in step.
      await this.yieldNow();
      const jobs = [...new Set(this.waiting.map(({ job }) => job))]
        .sort((a, b) => a.strip.width - b.strip.width)
        .slice(0, this.takesAll() ? undefined : 1);
      const groups = jobs.map((job) => this.waiting.filter((request) => request.job === job));
      this.waiting = this.waiting.filter(({ job }) => !jobs.includes(job));
      try {
        await this.serve(groups);
      } catch (error) {
        for (const request of [...groups.flat(), ...this.waiting.splice(0)]) request.reject(error);
      }
    } while (this.waiting.length);
    this.draining = undefined;
  }
}
