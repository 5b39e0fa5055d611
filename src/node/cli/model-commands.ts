// models, spectrum and levels.

import type { Command } from "commander";
import { InputError } from "../../errors.js";
import { fileText } from "../../model/file-text.js";
import { levelsChart } from "../../report/charts.js";
import { recordsCsv } from "../../report/csv.js";
import { textTable } from "../../report/format.js";
import { levelsTable } from "../../report/tables.js";
import { isAboutModel, modelOf } from "../../studies/inquiry.js";
import { type LevelsOptions, levels, modelSpectrum, type SpectrumOptions, spectrum } from "../../studies/spectrum.js";
import { number } from "../../values.js";
import { type Context, type EngineFlags, flag, valueList, widthsFlag, withEngine, withSectors } from "./flags.js";
import { type OutputFlags, present, withCsv } from "./output.js";
import { modelViews, rodViews } from "./point-views.js";
import { withActivities } from "./rods/flags.js";
import { terminal } from "./terminal.js";

export function addModelCommands(program: Command, { platform, hooks }: Context): void {
  const modelsCommand = program
    .command("models")
    .description("list the built-in models, or print one's file")
    .argument("[name]", "a built-in model, or a file to check")
    .option("--schema", "print the JSON Schema of model files");
  withCsv(modelsCommand).action(async (name: string | undefined, flags: OutputFlags & { schema?: boolean }) => {
    if (flags.schema && name !== undefined) throw new InputError("give either a model or --schema, but not both");
    if (flags.csv && (flags.schema || name !== undefined))
      throw new InputError("a model file is JSON; --csv is for the list of models");
    if (flags.schema) return terminal.print(fileText((await import("../../model/schema.js")).jsonSchema()));
    if (name !== undefined) return terminal.print(fileText((await modelOf(platform, { model: name })).file));
    const result = (await import("../../model/built-in.js")).models();
    const rows = result.models.map(({ name, description }) => [name, description]);
    return present(flags, result, {
      text: () => [textTable({ head: ["name", "description"], rows })],
      csv: () => recordsCsv(result.models),
    });
  });

  const withPoints = (command: Command): Command =>
    withEngine(
      withActivities(withSectors(command.addOption(widthsFlag("8, 3..12, 4..12:2 or 4,6,8"))), valueList),
    ).addHelpText("after", "\nValues take 0.6, 3/5, 0.5,0.6, 0.5..0.7:21 (21 points) or 0.01..100:41:log.");

  const spectrumCommand = program
    .command("spectrum")
    .description("free energy, correlation length and densities")
    .addOption(
      flag("--response <parameters>", "first and second derivatives of −φ by their logarithms", (text) => text),
    )
    .addOption(flag("--observe <list>", "for rods: nematic, lengths, or both", (text) => text));
  withPoints(spectrumCommand).action(async (flags: EngineFlags & Omit<SpectrumOptions & LevelsOptions, "points">) => {
    if (isAboutModel(flags)) {
      const result = await modelSpectrum(platform, { ...flags, ...hooks });
      await present(flags, result, modelViews(result.points));
    } else {
      const result = await spectrum(platform, { ...flags, ...hooks });
      await present(flags, result, rodViews(result.points));
    }
  });

  const levelsCommand = program
    .command("levels")
    .description("the leading levels, by momentum and mirror")
    .addOption(flag("--count <number>", "levels per point (default: 10)", number));
  withPoints(levelsCommand).action(async (flags: EngineFlags & LevelsOptions) => {
    const result = await levels(platform, { ...flags, ...hooks });
    await present(flags, result, {
      text: () => [textTable(levelsTable(result))],
      csv: () => recordsCsv(result.levels, ["width"]),
      charts: () => [levelsChart(result)],
    });
    for (const warning of result.warnings) terminal.warn(warning);
  });
}
