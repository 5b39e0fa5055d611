// The work that the page hands to its workers.

import type { Progress } from "../engine/options.js";
import { MODEL_JOBS } from "./model/jobs.js";
import { ROD_JOBS } from "./rods/jobs.js";

export const JOBS = { ...ROD_JOBS, ...MODEL_JOBS };

export type JobName = keyof typeof JOBS;
export type InputOf<Job extends JobName> = Parameters<(typeof JOBS)[Job]>[0];
export type PartOf<Job extends JobName> = Parameters<Parameters<(typeof JOBS)[Job]>[1]["send"]>[0];
export type ResultOf<Job extends JobName> = Awaited<ReturnType<(typeof JOBS)[Job]>>;
export type Reply =
  { progress: Progress } | { notice: string } | { part: unknown } | { result: unknown } | { error: string };
