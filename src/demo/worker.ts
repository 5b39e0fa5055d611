// Runs one job at a time, off the page's thread.

import { browserPlatform } from "../browser/platform.js";
import { messageOf } from "../common/errors.js";
import type { Progress } from "../engine/options.js";
import { studiesOn } from "../library/api.js";
import { JOBS, type JobName, type Reply } from "./jobs.js";

function reply(message: Reply): void {
  postMessage(message);
}

addEventListener("message", async ({ data }: MessageEvent<{ job: JobName; input: never }>) => {
  try {
    const result = await JOBS[data.job](data.input, {
      platform: browserPlatform(),
      studies: studiesOn(browserPlatform),
      hooks: {
        onProgress: (progress: Progress) => reply({ progress }),
        onNotice: (notice: string) => reply({ notice }),
      },
      send: (part: unknown) => reply({ part }),
    });
    reply({ result });
  } catch (error) {
    reply({ error: messageOf(error) });
  }
});
