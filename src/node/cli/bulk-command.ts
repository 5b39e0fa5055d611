// bulk: the endless lattice.

import type { Command } from "commander";
import { InputError } from "../../common/errors.js";
import { STUDIES } from "../../library/studies.js";
import { number } from "../../library/values.js";
import { bulkViews, PANELS, type Panel, panelsIn } from "../../report/bulk-views.js";
import type { BulkPoint } from "../../studies/bulk/point.js";
import {
  type Context,
  type EngineFlags,
  flag,
  folderFlag,
  shardFlag,
  valueList,
  withActivities,
  withDevice,
  withModel,
} from "./flags.js";
import { present, withOutput } from "./output.js";
import { terminal } from "./terminal.js";

export function withEffort(command: Command): Command {
  return command
    .addOption(flag("--tolerance <error>", "the error that bulk aims at (default: 1e-9)", number))
    .addOption(flag("--seconds <time>", "that bulk may spend on each point (default: 30)", number));
}

export function addBulkCommand(program: Command, { platform, hooks, catchSignals }: Context): void {
  const command = program
    .command("bulk")
    .description("the endless lattice: free energy, occupancies, entropy and order, with error bars");
  withEffort(withActivities(withModel(command), valueList))
    .addOption(flag("--panels <list>", `of --plot: ${PANELS.join(", ")} (default: coverage,order)`, panelsIn))
    .addOption(shardFlag())
    .addOption(folderFlag("--store", "keep solved points here, and use those it holds"));
  withOutput(withDevice(command)).action(async (flags: EngineFlags & { panels?: Panel[] }) => {
    if (flags.panels && flags.plot === undefined)
      throw new InputError("--panels chooses what --plot draws; give that too");
    const points: BulkPoint[] = [];
    const onPoint = (point: BulkPoint): void => {
      catchSignals();
      points.push(point);
    };
    const result = await STUDIES.bulk(platform, { ...flags, ...hooks, onProgress: terminal.progress, onPoint }).catch(
      async (error) => {
        // A run that is stopped still gives the points that it finished.
        const unfinished = { unfinished: true, points, failures: [] };
        if (points.length) await present(flags, unfinished, bulkViews(unfinished, flags.panels));
        throw error;
      },
    );
    await present(flags, result, bulkViews(result, flags.panels));
  });
}
