import type { Progress } from "../engine/options.js";
import type { Platform } from "../engine/platform.js";
import type { Studies } from "../library/api.js";

/** What a worker gives to each job. */
export interface JobContext<Part = never> {
  platform: Platform;
  studies: Studies;
  hooks: { onProgress(progress: Progress): void; onNotice(message: string): void };
  /** Hands over a part of the result as soon as it is known. */
  send(part: Part): void;
}
