// Points of one job that are solved side by side.

import { ConvergenceError } from "../common/errors.js";
import type { Counted, Job, Located, Question } from "../solve/question.js";
import type { SolveContext } from "../solve/subspace.js";
import type { Capacity } from "./capacity.js";
import type { Request } from "./queue.js";

export interface Batch<Point, Answer> {
  job: Job;
  tasks: readonly Request<Point, Answer>[];
}

/** `requests` share their job. */
export function batchesOf<Point, Answer>(
  requests: readonly Request<Point, Answer>[],
  capacity: Capacity,
): Batch<Point, Answer>[] {
  const [{ job }] = requests;
  const size = capacity.batch(job, requests.length);
  const batches: Batch<Point, Answer>[] = [];
  for (let first = 0; first < requests.length; first += size)
    batches.push({ job, tasks: requests.slice(first, first + size) });
  return batches;
}

/** Each point's answer, or else why it has none. From here on a point's failure is a value in its place. */
export async function solveBatch<Point extends Located, Answer extends Counted>(
  question: Question<Point, Answer>,
  context: SolveContext,
  { tasks }: Batch<Point, Answer>,
): Promise<(Answer | ConvergenceError)[]> {
  const answers = await question.solve(context, tasks).catch((error) => {
    if (!(error instanceof ConvergenceError)) throw error;
    for (const status of context.statuses) status.failure = new ConvergenceError(error.message);
    return [];
  });
  return context.statuses.map(({ failure }, i) => {
    if (failure) failure.message = `${question.describe(tasks[i].point)}: ${failure.message}`;
    return failure ?? (answers[i] as Answer);
  });
}
