// A command for each study. Its flags come from the study's options, so only what a terminal adds stands here.

import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../common/errors.js";
import { STUDIES, type StudyName } from "../../library/studies.js";
import type { Call, Traced } from "../../library/study.js";
import { describeParameters, type Parameters } from "../../model/parameters.js";
import { PANELS, type Panel, panelsIn } from "../../report/bulk-charts.js";
import { bulkViews } from "../../report/bulk-views.js";
import { phasesViews, transitionText } from "../../report/phases-views.js";
import { unfinishedViews } from "../../report/views.js";
import type { BulkPoint } from "../../studies/bulk/point.js";
import type { CrossingOf } from "../../studies/critical/crossings.js";
import type { ModelOptions } from "../../studies/inquiry.js";
import { FOLDER, NAME } from "../../studies/options/kinds.js";
import { type Options, option } from "../../studies/options/option.js";
import type { PhaseDiagram, PhasesResult } from "../../studies/phases/result.js";
import type { Transition } from "../../studies/phases/transition.js";
import { readPoints } from "../table/read.js";
import { addFlags, type Context, flagsAmong } from "./flags.js";
import { type OutputFlags, present, withOutput } from "./output.js";
import { terminal } from "./terminal.js";

export const TABLE = "a table with a column for the width (or L), and one for each activity or parameter";
/** Between two lines about the same transition. */
const QUIET_SECONDS = 4;

type ResultOf<Name extends StudyName> = Awaited<ReturnType<(typeof STUDIES)[Name]>>;

/** `own` are flags that the study does not know. */
export function studyCommand(program: Command, name: StudyName, own: Options = {}, mandatory: string[] = []): Command {
  const { summary, options } = STUDIES[name];
  return addFlags(program.command(name).description(summary), { ...own, ...options }, mandatory);
}

export function studyCall<Name extends StudyName>(
  name: Name,
  { platform, hooks }: Context,
  flags: object,
  more: object = {},
): Call<ResultOf<Name>> {
  const study = STUDIES[name];
  return study.prepare(platform, [{ ...flagsAmong(study.options, flags), ...hooks, ...more }]) as Call<ResultOf<Name>>;
}

function addPlain(program: Command, context: Context, name: "spectrum" | "levels" | "line" | "scan"): void {
  withOutput(studyCommand(program, name))
    .addHelpText("after", "\nValues take 0.6, 3/5, 0.5,0.6, 0.5..0.7:21 (21 points) or 0.01..100:41:log.")
    .action(async (flags: OutputFlags) => {
      const result = await studyCall(name, context, flags).run();
      await present(flags, result, STUDIES[name].views(result as never));
    });
}

/** Runs a study that has something to print if it is stopped, or fails. */
async function withSalvage<Result>(
  { hooks: { signal } }: Context,
  call: Call<Result>,
  salvage: () => Promise<void>,
): Promise<Traced<Result>> {
  signal.addEventListener("abort", salvage);
  try {
    return await call.run();
  } catch (error) {
    await salvage();
    throw error;
  } finally {
    signal.removeEventListener("abort", salvage);
  }
}

function addPhases(program: Command, context: Context): void {
  withOutput(studyCommand(program, "phases"))
    .addHelpText("after", "\nA range in --set, as in --set T=0.4..1.6:7, makes a phase diagram.")
    .action(async (flags: OutputFlags) => {
      let last = { time: -Infinity, order: "" };
      const onTransition = (transition: Transition, parameters: Parameters, vary: string): void => {
        if (transition.order === last.order && process.uptime() < last.time + QUIET_SECONDS) return;
        last = { time: process.uptime(), order: transition.order };
        terminal.notice(["so far", ...describeParameters(parameters), transitionText(vary, transition)].join(", "));
      };
      let known: PhasesResult | PhaseDiagram | undefined;
      const onResult = (result: PhasesResult | PhaseDiagram): void => {
        context.catchSignals();
        if (!context.hooks.signal.aborted) known = result;
      };
      const call = studyCall("phases", context, flags, { onProgress: terminal.progress, onTransition, onResult });
      // A signal prints what is known at once, since a wide strip may not stop before the process does.
      const salvage = async (): Promise<void> => {
        const sofar = known && { ...known, cutShort: true, study: "phases" };
        known = undefined;
        if (sofar) await present(flags, { ...sofar, provenance: await call.provenance() }, phasesViews(sofar));
      };
      const result = await withSalvage(context, call, salvage);
      await present(flags, result, phasesViews(result));
    });
}

function addCritical(program: Command, context: Context): void {
  withOutput(studyCommand(program, "critical")).action(async (flags: OutputFlags) => {
    const crossings: CrossingOf[] = [];
    const onCrossing = (crossing: CrossingOf): number => crossings.push(crossing);
    const call = studyCall("critical", context, flags, { curves: flags.plot !== undefined, onCrossing });
    // Hours may have gone into these. A signal prints them at once, since a device may not stop before the process does.
    const salvage = async (): Promise<void> => {
      const found = crossings.splice(0).sort((a, b) => a.widths[0] - b.widths[0]);
      if (found.length === 0) return;
      await present(
        flags,
        { unfinished: true, crossings: found, provenance: await call.provenance() },
        unfinishedViews(found),
      );
    };
    const result = await withSalvage(context, call, salvage);
    await present(flags, result, STUDIES.critical.views(result));
  });
}

function addPaper(program: Command, context: Context): void {
  const command = studyCommand(program, "paper", { out: option(FOLDER, "where to write them") }, ["out"]);
  withOutput(command).action(async (flags: OutputFlags & { out: string }) => {
    const call = studyCall("paper", context, flags);
    const { prepareReport, writeReport } = await import("../render.js");
    prepareReport(flags.out);
    const data = await call.run();
    const views = STUDIES.paper.views(data);
    const text = (): string[] => [...views.text(), `The report is ${join(flags.out, "index.html")}`];
    await present(flags, { ...data, files: writeReport(data, flags.out) }, { ...views, text });
  });
}

function addBulk(program: Command, context: Context): void {
  const kind = { ...NAME, placeholder: "<list>", parse: panelsIn };
  const panels = option(kind, `of --plot: ${PANELS.join(", ")} (default: coverage, order, cell, and what is observed)`);
  withOutput(addFlags(studyCommand(program, "bulk"), { panels })).action(
    async (flags: OutputFlags & { panels?: Panel[] }) => {
      if (flags.panels && flags.plot === undefined)
        throw new InputError("--panels chooses what --plot draws; give that too");
      const points: BulkPoint[] = [];
      const onPoint = (point: BulkPoint): void => {
        context.catchSignals();
        points.push(point);
      };
      const call = studyCall("bulk", context, flags, {
        onProgress: terminal.progress,
        onPoint,
        jumps: flags.plot === undefined ? undefined : true,
      });
      const result = await call.run().catch(async (error) => {
        if (points.length === 0) throw error;
        // A run that is stopped still gives the points that it finished.
        const unfinished = {
          unfinished: true,
          cutShort: true,
          points,
          failures: [],
          provenance: await call.provenance(),
        };
        await present(flags, unfinished, bulkViews(unfinished, flags.panels));
        throw error;
      });
      await present(flags, result, bulkViews(result, flags.panels));
    },
  );
}

function addSweep(program: Command, context: Context): void {
  withOutput(studyCommand(program, "sweep", {}, ["store"]))
    .argument("<table>", TABLE)
    .action(async (table: string, flags: OutputFlags & ModelOptions) => {
      const result = await studyCall("sweep", context, flags, { points: await readPoints(table, flags) }).run();
      const { points, work } = result;
      const isPlain = !("response" in flags || "observe" in flags);
      terminal.notice(`${work.solved} solved${isPlain ? `, ${points.length - work.solved} already in the store` : ""}`);
      await present(flags, result, STUDIES.sweep.views(result));
    });
}

export function addStudyCommands(program: Command, context: Context): void {
  addPhases(program, context);
  addPlain(program, context, "spectrum");
  addPlain(program, context, "levels");
  addCritical(program, context);
  addPlain(program, context, "line");
  addPlain(program, context, "scan");
  addPaper(program, context);
  addBulk(program, context);
  addSweep(program, context);
}
