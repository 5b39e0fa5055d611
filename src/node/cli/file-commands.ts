// matrix and sample: the commands that write files.

import { version } from "embedded:version";
import type { Command } from "commander";
import { InputError } from "../../errors.js";
import { sizeChart } from "../../report/charts.js";
import { recordsCsv } from "../../report/csv.js";
import { textTable } from "../../report/format.js";
import { piecesSvg } from "../../report/pieces-svg.js";
import { sizeTable } from "../../report/tables.js";
import { rodsSvg } from "../../rods/report/sample-svg.js";
import { type RodMatrixOptions, rodMatrices } from "../../rods/studies/matrix.js";
import { type SampleOptions, sample } from "../../rods/studies/sample.js";
import { isAboutModel, type ModelOptions } from "../../studies/inquiry.js";
import { number } from "../../values.js";
import { PendingFile, writeWhole } from "../files.js";
import { type Context, type EngineFlags, flag, widthsFlag, withMethod, withModel } from "./flags.js";
import { checkFileName, type OutputFlags, present, withJson, withOutput } from "./output.js";
import { withActivities } from "./rods/flags.js";

const WRITE_CHUNK = 2 ** 20;

type MatrixFlags = RodMatrixOptions & ModelOptions & OutputFlags & { out?: string };

async function exportMatrix(pieces: Iterable<string>, path: string, { platform, hooks }: Context): Promise<void> {
  const file = new PendingFile(path);
  try {
    let text = "";
    for (const piece of pieces) {
      text += piece;
      if (text.length < WRITE_CHUNK) continue;
      file.append(text);
      text = "";
      await platform.breathe();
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
  const { sizes, market } = isAboutModel(flags)
    ? await (await import("../../studies/matrix.js")).modelMatrices(context.platform, flags)
    : rodMatrices(flags);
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

export function addFileCommands(program: Command, context: Context): void {
  const { platform, hooks } = context;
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
    async (flags: EngineFlags & SampleOptions & ModelOptions & { out?: string }) => {
      if (flags.out !== undefined) checkFileName("--out", flags.out, "SVG or JSON", ".svg", ".json");
      const options = { ...flags, ...hooks };
      const result = isAboutModel(flags)
        ? await (await import("../../studies/sample.js")).modelSample(platform, options)
        : await sample(platform, options);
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
