// critical, line and scan for a model. Without one, the same commands are about the paper's rods.

import { type Command, Option } from "commander";
import { ComputationError } from "../../errors.js";
import { describeParameters, type Parameters } from "../../model/parameters.js";
import { criticalCharts, lineCharts, scanChart } from "../../report/charts.js";
import {
  criticalText,
  lineCsv,
  modelCrossingRecords,
  modelLineTable,
  modelScanTable,
} from "../../report/critical-tables.js";
import { recordsCsv } from "../../report/csv.js";
import { textTable } from "../../report/format.js";
import { CLASSES } from "../../scaling/classes.js";
import type { ModelLineOptions, ModelScanOptions } from "../../studies/critical/studies.js";
import { ends, number } from "../../values.js";
import { type Context, type EngineFlags, flag, withSectors } from "./flags.js";
import { present } from "./output.js";
import { terminal } from "./terminal.js";

export type PathFlags = EngineFlags & ModelLineOptions & ModelScanOptions;

export function withPath(command: Command): Command {
  withSectors(command)
    .addOption(flag("--vary <name>", "the model's parameter that varies", (text) => text))
    .addOption(flag("--between <a..b>", "its range (default: search from its default value)", ends))
    .addOption(flag("--levels <count>", "use the mean X of this many leading gaps (default: 1)", number));
  if (command.name() === "scan") return command;
  return command.addOption(
    new Option("--class <name>", "fit with this class's known corrections").choices(Object.keys(CLASSES)),
  );
}

function named(parameters: Parameters): string {
  return describeParameters(parameters)
    .map((each) => `${each}: `)
    .join("");
}

export async function runPath(
  name: "critical" | "line" | "scan",
  flags: PathFlags,
  { platform, hooks }: Context,
): Promise<void> {
  const { modelCritical, modelLine, modelScan } = await import("../../studies/critical/studies.js");
  const options = { ...flags, ...hooks };
  if (name === "critical") {
    const result = await modelCritical(platform, { ...options, curves: flags.plot !== undefined });
    await present(flags, result, {
      text: () => criticalText(result),
      csv: () => recordsCsv(modelCrossingRecords(result)),
      charts: () => criticalCharts(result),
    });
    for (const warning of result.warnings) terminal.warn(warning);
  } else if (name === "line") {
    const result = await modelLine(platform, options);
    await present(flags, result, {
      text: () => [textTable(modelLineTable(result.points))],
      csv: () => lineCsv(result.points),
      charts: () => lineCharts(result.points),
    });
    for (const { parameters, warnings } of result.points)
      for (const warning of warnings) terminal.warn(`${named(parameters)}${warning}`);
    for (const { parameters, message } of result.failures) terminal.notice(`failed: ${named(parameters)}${message}`);
    if (result.failures.length) throw new ComputationError(`${result.failures.length} of the line's points failed`);
  } else {
    const result = await modelScan(platform, options);
    const found = result.transitions.map(({ from, to }) => `X of the two widths cross between ${from} and ${to}.`);
    const [narrow, wide] = result.widths;
    await present(flags, result, {
      text: () => [
        textTable(modelScanTable(result)),
        found.join("\n") || "No change of phase shows among the resolved samples.",
      ],
      csv: () => recordsCsv(result.samples),
      charts: () => [scanChart(result.vary, `$X_{${wide}} − X_{${narrow}}$`, result.samples)],
    });
  }
}
