// critical, line, scan and paper: the commands about the paper's rods.

import { join } from "node:path";
import type { Command } from "commander";
import { ComputationError } from "../../../errors.js";
import { criticalCharts, scanChart } from "../../../report/charts.js";
import { lineCsv } from "../../../report/critical-tables.js";
import { recordsCsv } from "../../../report/csv.js";
import { fixed, textTable, UNDEFINED } from "../../../report/format.js";
import { rodLineCharts } from "../../../rods/report/charts.js";
import { lineFigures } from "../../../rods/report/line-figures.js";
import { comparisonCsv, comparisonTable } from "../../../rods/report/page.js";
import { PUBLISHED } from "../../../rods/report/published.js";
import {
  controlName,
  crossingRecords,
  crossingTable,
  limitTable,
  lineTable,
  scanTable,
} from "../../../rods/report/tables.js";
import { type CriticalOptions, type CriticalPoint, critical } from "../../../rods/studies/critical.js";
import { type LineOptions, line } from "../../../rods/studies/line.js";
import { type PaperOptions, paper } from "../../../rods/studies/paper.js";
import { type Scan, type ScanOptions, scan } from "../../../rods/studies/scan.js";
import { isAboutModel } from "../../../studies/inquiry.js";
import { integers, number } from "../../../values.js";
import { makeFolder } from "../../files.js";
import {
  type Context,
  type EngineFlags,
  flag,
  folderFlag,
  shardFlag,
  valueList,
  widthsFlag,
  withEngine,
} from "../flags.js";
import { present } from "../output.js";
import { type PathFlags, runPath, withPath } from "../path-commands.js";
import { terminal } from "../terminal.js";

function paperFits({ paperAnalysis, vary }: CriticalPoint): string[] {
  const { threePointFits, amplitude } = paperAnalysis;
  if (amplitude === null) return [];
  const x1 = threePointFits.at(-1)?.exponent.toFixed(2) ?? UNDEFINED;
  const published = vary === "r" ? ` (paper: ${PUBLISHED.amplitude})` : "";
  return [
    `The paper's fits: x1 = ${x1} from the last three crossings; with x1 = −3, a = ${fixed(amplitude, 4)}${published}.`,
  ];
}

/** Unresolved samples say nothing, so the claim covers only the span of the others. */
function noTransition({ samples }: Scan): string {
  const resolved = samples.filter(({ phase }) => phase !== "unresolved").map(({ value }) => value);
  if (resolved.length < 2) return "Too few samples are resolved to tell whether there is a transition.";
  return `The samples from ${resolved[0]} to ${resolved.at(-1)} show no transition.`;
}

export function addRodCommands(program: Command, context: Context): void {
  const { platform, hooks } = context;
  const criticalCommand = program
    .command("critical")
    .description("the critical point and its exponents")
    .addOption(widthsFlag("default: 3..12"))
    .addOption(flag("--ze <value>", "find the critical zi at this ze (default: r at full packing)", number))
    .addOption(flag("--zi <value>", "find the critical ze at this zi", number));
  withEngine(withPath(criticalCommand)).action(async (flags: PathFlags & CriticalOptions) => {
    if (isAboutModel(flags)) return runPath("critical", flags, context);
    const result = await critical(platform, { ...flags, ...hooks, curves: flags.plot !== undefined });
    const title = { r: "Full packing", zi: `ze = ${result.ze}`, ze: `zi = ${result.zi}` }[result.vary];
    await present(flags, result, {
      text: () => [title, textTable(crossingTable(result)), textTable(limitTable(result)), ...paperFits(result)],
      csv: () => recordsCsv(crossingRecords(result)),
      charts: () => criticalCharts(result),
    });
    for (const warning of result.warnings) terminal.warn(warning);
  });

  const lineCommand = program
    .command("line")
    .description("the critical line, with densities and exponents along it")
    .addOption(flag("--ze <values>", "the paper's rods: as in 0.05..3:30", valueList))
    .addOption(widthsFlag("default: 3..10"))
    .addOption(shardFlag());
  withEngine(withPath(lineCommand)).action(async (flags: PathFlags & LineOptions) => {
    if (isAboutModel(flags)) return runPath("line", flags, context);
    const result = await line(platform, { ...flags, ...hooks });
    await present(flags, result, {
      text: () => [textTable(lineTable(result.points))],
      csv: () => lineCsv(result.points),
      charts: () => rodLineCharts(result.points),
    });
    for (const { ze, warnings } of result.points)
      for (const warning of warnings) terminal.warn(`ze = ${ze}: ${warning}`);
    for (const { ze, message } of result.failures) terminal.notice(`failed: ze = ${ze}: ${message}`);
    if (result.failures.length) throw new ComputationError(`${result.failures.length} of the line's points failed`);
  });

  const scanCommand = program
    .command("scan")
    .description("search a whole path for transitions")
    .addOption(widthsFlag("two widths (default: 8,9)"))
    .addOption(flag("--ze <value>", "scan zi at this ze (default: r at full packing)", number))
    .addOption(
      flag(
        "--values <list>",
        "of the parameter; of r or zi (default: 0.01 to 10000 or to 100 ze, logarithmic)",
        valueList,
      ),
    );
  withEngine(withPath(scanCommand)).action(async (flags: PathFlags & ScanOptions) => {
    if (isAboutModel(flags)) return runPath("scan", flags, context);
    const result = await scan(platform, { ...flags, ...hooks });
    const found = result.transitions.map(({ from, to }) => `A transition lies between ${from} and ${to}.`);
    const label = `$L / ξ$ at ${result.widths[1]}, less that at ${result.widths[0]}`;
    await present(flags, result, {
      text: () => [textTable(scanTable(result)), found.join("\n") || noTransition(result)],
      csv: () => recordsCsv(result.samples),
      charts: () => [scanChart(controlName(result), label, result.samples)],
    });
  });

  const paperCommand = program
    .command("paper")
    .description("the paper's table and figures, as HTML, SVG and CSV")
    .addOption(folderFlag("--out", "where to write them").makeOptionMandatory())
    .addOption(widthsFlag("at full packing (default: 3..12)"))
    .addOption(flag("--line-widths <list>", "along the critical line (default: 3..10)", integers))
    .addOption(flag("--ze <values>", "along the critical line (default: 0.01 to 3)", valueList));
  withEngine(paperCommand).action(async (flags: EngineFlags & PaperOptions & { out: string }) => {
    makeFolder(flags.out);
    const data = await paper(platform, { ...flags, ...hooks });
    const files = (await import("../../render.js")).writeReport(data, flags.out);
    await present(
      flags,
      { ...data, files },
      {
        text: () => [textTable(comparisonTable(data)), `The report is ${join(flags.out, "index.html")}`],
        csv: () => comparisonCsv(data),
        charts: () => lineFigures(data).filter(({ slug }) => slug === "phase-diagram"),
      },
    );
  });
}
