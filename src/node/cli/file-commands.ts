// models, matrix and sample: the commands that print or write files.

import { version } from "embedded:version";
import type { Command } from "commander";
import { InputError } from "../../common/errors.js";
import { STUDIES } from "../../library/studies.js";
import { number } from "../../library/values.js";
import { fileText } from "../../model/file-text.js";
import { isAboutModel } from "../../paper/options.js";
import { rodsSvg } from "../../paper/report/sample-svg.js";
import { type RodMatrixOptions, rodMatrices } from "../../paper/studies/matrix.js";
import { sizeChart } from "../../report/charts.js";
import { recordsCsv } from "../../report/csv.js";
import { textTable } from "../../report/format.js";
import { piecesSvg } from "../../report/pieces-svg.js";
import { sizeTable } from "../../report/tables.js";
import { type ModelOptions, modelOf } from "../../studies/inquiry.js";
import { PendingFile, writeWhole } from "../files.js";
import { type Context, type EngineFlags, flag, widthsFlag, withActivities, withMethod, withModel } from "./flags.js";
import { checkFileName, type OutputFlags, plotFlag, present, withCsv, withJson, withOutput } from "./output.js";
import { terminal } from "./terminal.js";

const WRITE_CHUNK = 2 ** 20;

type MatrixFlags = RodMatrixOptions & ModelOptions & OutputFlags & { out?: string };

async function exportMatrix(
  pieces: Iterable<string>,
  path: string,
  { platform, hooks, catchSignals }: Context,
): Promise<void> {
  catchSignals();
  const file = new PendingFile(path);
  try {
    let text = "";
    for (const piece of pieces) {
      text += piece;
      if (text.length < WRITE_CHUNK) continue;
      file.append(text);
      text = "";
      await platform.yieldNow();
      hooks.signal?.throwIfAborted();
    }
    file.append(text);
    file.commit();
  } catch (error) {
    file.discard();
    throw error;
  }
}

async function matrix(flags: MatrixFlags, context: Context): Promise<void> {
  const { out } = flags;
  if (out !== undefined) checkFileName("--out", out, "Matrix Market text", ".mtx");
  if (flags.fullPacking && isAboutModel(flags))
    throw new InputError("--full-packing is for the paper's rods; a model is packed where its vacancy weighs 0");
  const { sizes, market } = isAboutModel(flags) ? await STUDIES.matrix(context.platform, flags) : rodMatrices(flags);
  if (out !== undefined && sizes.length > 1) throw new InputError("--out takes the matrix of one width");
  if (out !== undefined) await exportMatrix(market(), out, context);
  const backend = { kind: "cpu", name: context.platform.cpuName, software: false };
  const result = { ...(sizes.length === 1 ? sizes[0] : {}), rows: sizes, backend, version };
  await present(flags, result, {
    text: () => [textTable(sizeTable(sizes))],
    csv: () => recordsCsv(sizes),
    charts: () => [sizeChart(sizes)],
  });
}

/** The file goes to stdout, so that it can be saved, and what it means goes to stderr. */
async function showModel(name: string, { plot }: OutputFlags, { platform }: Context): Promise<void> {
  const { modelSummary, modelSvg } = await import("../../report/model-summary.js");
  const model = await modelOf(platform, { model: name });
  terminal.print(fileText(model.file));
  terminal.notice(modelSummary(model));
  if (plot !== undefined) writeWhole(plot, modelSvg(model));
}

export function addFileCommands(program: Command, context: Context): void {
  const { platform, hooks } = context;
  const modelsCommand = program
    .command("models")
    .description("list the built-in models, or print and explain one")
    .argument("[name]", "a built-in model, or a file to check")
    .option("--schema", "print the JSON Schema of model files")
    .addOption(plotFlag("--plot", "draw the model as it was understood"));
  withCsv(modelsCommand).action(async (name: string | undefined, flags: OutputFlags & { schema?: boolean }) => {
    if (flags.schema && name !== undefined) throw new InputError("give either a model or --schema, but not both");
    if (flags.csv && (flags.schema || name !== undefined))
      throw new InputError("a model file is JSON; --csv is for the list of models");
    if (flags.plot !== undefined && name === undefined)
      throw new InputError("--plot draws one model; name it, as in models tee.json --plot tee.svg");
    if (flags.schema) return terminal.print(fileText((await import("../../model/schema.js")).jsonSchema()));
    if (name !== undefined) return showModel(name, flags, context);
    const result = (await import("../../model/built-in.js")).models();
    const rows = result.models.map(({ name, description }) => [name, description]);
    return present(flags, result, {
      text: () => [textTable({ head: ["name", "description"], rows })],
      csv: () => recordsCsv(result.models),
    });
  });

  const matrixCommand = program
    .command("matrix")
    .description("the size of the transfer matrix, or the matrix itself")
    .addOption(widthsFlag("10, or 3..12 for the paper's Table I").makeOptionMandatory())
    .option("--full-packing", "the paper's rods: count without empty sites")
    .option("--out <file>", "write the matrix in Matrix Market form");
  withOutput(withActivities(withModel(matrixCommand), number)).action((flags: MatrixFlags) => matrix(flags, context));

  const sampleCommand = program
    .command("sample")
    .description("an equilibrium configuration, as SVG")
    .addOption(
      flag(
        "--width <L>",
        "or -L; up to 14 for the paper's rods, and a million states for a model",
        number,
      ).makeOptionMandatory(),
    )
    .addOption(flag("--rows <count>", "default: 64", number))
    .addOption(flag("--seed <integer>", "default: 1", number))
    .option("--out <file>", "write the SVG here, not to stdout; or the JSON, to a name that ends in .json");
  withJson(withMethod(withActivities(withModel(sampleCommand), number))).action(
    async (flags: EngineFlags & { out?: string }) => {
      if (flags.out !== undefined) checkFileName("--out", flags.out, "SVG or JSON", ".svg", ".json");
      const result = await STUDIES.sample(platform, { ...flags, ...hooks });
      const [svg, count] =
        "rods" in result
          ? [() => rodsSvg(result), `${result.rods.length} rods`]
          : [() => piecesSvg(result), `${result.pieces.length} pieces`];
      if (flags.out !== undefined)
        writeWhole(flags.out, /\.json$/i.test(flags.out) ? `${JSON.stringify(result, null, 2)}\n` : svg());
      await present(flags, result, { text: () => [flags.out === undefined ? svg() : `${count} are in ${flags.out}`] });
    },
  );
}
