// spectrum, levels, critical, line, scan and paper.

import { join } from "node:path";
import type { Command } from "commander";
import { STUDIES } from "../../library/studies.js";
import { integers, number } from "../../library/values.js";
import { isAboutModel } from "../../paper/options.js";
import { lineFigures } from "../../paper/report/line-figures.js";
import { comparisonCsv, comparisonTable } from "../../paper/report/page.js";
import * as ofPaper from "../../paper/report/views.js";
import { textTable } from "../../report/format.js";
import * as ofModel from "../../report/views.js";
import type { CrossingOf } from "../../studies/critical/crossings.js";
import {
  type Context,
  type EngineFlags,
  flag,
  folderFlag,
  shardFlag,
  valueList,
  widthsFlag,
  withActivities,
  withEngine,
  withPath,
  withSectors,
} from "./flags.js";
import { present } from "./output.js";

function withPoints(command: Command): Command {
  withSectors(command.addOption(widthsFlag("8, 3..12, 4..12:2 or 4,6,8")));
  return withEngine(withActivities(command, valueList)).addHelpText(
    "after",
    "\nValues take 0.6, 3/5, 0.5,0.6, 0.5..0.7:21 (21 points) or 0.01..100:41:log.",
  );
}

export function addStudyCommands(program: Command, { platform, hooks }: Context): void {
  const spectrum = program
    .command("spectrum")
    .description("free energy, correlation length and densities")
    .addOption(
      flag("--response <parameters>", "first and second derivatives of −φ by these, and by their logarithms", String),
    )
    .addOption(flag("--observe <list>", "for rods: nematic, lengths, or both", String));
  withPoints(spectrum).action(async (flags: EngineFlags) => {
    const result = await STUDIES.spectrum(platform, { ...flags, ...hooks });
    await present(flags, result, "model" in result ? ofModel.spectrumViews(result) : ofPaper.spectrumViews(result));
  });

  const levels = program
    .command("levels")
    .description("the leading levels, by momentum and mirror")
    .addOption(flag("--count <number>", "levels per point (default: 10)", number));
  withPoints(levels).action(async (flags: EngineFlags) => {
    const result = await STUDIES.levels(platform, { ...flags, ...hooks });
    await present(flags, result, ofModel.levelsViews(result));
  });

  const critical = program
    .command("critical")
    .description("the critical point and its exponents")
    .addOption(widthsFlag("default: 3..12, or for a model 4, 6, 8 and so on, up to 32 or to 100,000 states"))
    .addOption(flag("--ze <value>", "find the critical zi at this ze (default: r at full packing)", number))
    .addOption(flag("--zi <value>", "find the critical ze at this zi", number));
  withEngine(withPath(critical)).action(async (flags: EngineFlags) => {
    const crossings: CrossingOf[] = [];
    const options = {
      ...flags,
      ...hooks,
      curves: flags.plot !== undefined,
      onCrossing: crossings.push.bind(crossings),
    };
    // Hours may have gone into these. A signal prints them at once, since a device may not stop before the process does.
    const salvage = (): void => {
      const found = crossings.splice(0).sort((a, b) => a.widths[0] - b.widths[0]);
      if (found.length) void present(flags, { unfinished: true, crossings: found }, ofModel.unfinishedViews(found));
    };
    hooks.signal.addEventListener("abort", salvage);
    const result = await STUDIES.critical(platform, options)
      .catch((error) => {
        if (!hooks.signal.aborted) salvage();
        throw error;
      })
      .finally(() => hooks.signal.removeEventListener("abort", salvage));
    await present(flags, result, "model" in result ? ofModel.criticalViews(result) : ofPaper.criticalViews(result));
  });

  const line = program
    .command("line")
    .description("the critical line, with densities and exponents along it")
    .addOption(flag("--ze <values>", "the paper's rods: as in 0.05..3:30", valueList))
    .addOption(widthsFlag("default: 3..10, or for a model as in critical"))
    .addOption(shardFlag());
  withEngine(withPath(line)).action(async (flags: EngineFlags) => {
    const result = await STUDIES.line(platform, { ...flags, ...hooks });
    const { lineViews } = isAboutModel(flags) ? ofModel : ofPaper;
    await present(flags, result, lineViews(result as never));
  });

  const scan = program
    .command("scan")
    .description("search a whole path for transitions")
    .addOption(widthsFlag("two widths (default: 8,9, or for a model the last two of critical's)"))
    .addOption(flag("--ze <value>", "scan zi at this ze (default: r at full packing)", number))
    .addOption(
      flag(
        "--values <list>",
        "of the parameter; of r or zi (default: 0.01 to 10000 or to 100 ze, logarithmic)",
        valueList,
      ),
    );
  withEngine(withPath(scan)).action(async (flags: EngineFlags) => {
    const result = await STUDIES.scan(platform, { ...flags, ...hooks });
    await present(flags, result, "model" in result ? ofModel.scanViews(result) : ofPaper.scanViews(result));
  });

  const paper = program
    .command("paper")
    .description("the paper's table and figures, as HTML, SVG and CSV")
    .addOption(folderFlag("--out", "where to write them").makeOptionMandatory())
    .addOption(widthsFlag("at full packing (default: 3..12)"))
    .addOption(flag("--line-widths <list>", "along the critical line (default: 3..10)", integers))
    .addOption(flag("--ze <values>", "along the critical line (default: 0.01 to 3)", valueList));
  withEngine(paper).action(async (flags: EngineFlags & { out: string }) => {
    const { prepareReport, writeReport } = await import("../render.js");
    prepareReport(flags.out);
    const data = await STUDIES.paper(platform, { ...flags, ...hooks });
    const result = { ...data, files: writeReport(data, flags.out) };
    await present(flags, result, {
      text: () => [textTable(comparisonTable(data)), `The report is ${join(flags.out, "index.html")}`],
      csv: () => comparisonCsv(data),
      charts: () => lineFigures(data).filter(({ slug }) => slug === "phase-diagram"),
    });
  });
}
