// models, matrix, sample and collect: the commands that print or write files.

import { version } from "embedded:version";
import type { Command } from "commander";
import { InputError } from "../../common/errors.js";
import { STUDIES } from "../../library/studies.js";
import { provenanceOf } from "../../library/study.js";
import { fileText } from "../../model/file-text.js";
import { spectrumViews as rodViews } from "../../paper/report/views.js";
import { recordsCsv } from "../../report/csv.js";
import { textTable } from "../../report/format.js";
import { matrixViews, spectrumViews } from "../../report/views.js";
import { modelOf } from "../../studies/inquiry.js";
import { MODEL } from "../../studies/options/shared.js";
import { collect } from "../collect.js";
import { PendingFile, writeWhole } from "../files.js";
import { addFlags, type Context } from "./flags.js";
import { checkFileName, type OutputFlags, plotFlag, present, withCsv, withJson, withOutput } from "./output.js";
import { studyCall, studyCommand } from "./study-commands.js";
import { terminal } from "./terminal.js";

const WRITE_CHUNK = 2 ** 20;

type FileFlags = OutputFlags & { out?: string };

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

async function matrix(flags: FileFlags, context: Context): Promise<void> {
  const { out } = flags;
  if (out !== undefined) checkFileName("--out", out, "Matrix Market text", ".mtx");
  const { sizes, market, provenance } = await studyCall("matrix", context, flags).run();
  if (out !== undefined && sizes.length > 1) throw new InputError("--out takes the matrix of one width");
  if (out !== undefined) await exportMatrix(market(), out, context);
  const backend = { kind: "cpu", name: context.platform.cpuName, software: false };
  await present(flags, { rows: sizes, backend, version, provenance }, matrixViews({ sizes }));
}

async function sample(flags: FileFlags, context: Context): Promise<void> {
  const { out } = flags;
  if (out !== undefined) checkFileName("--out", out, "SVG or JSON", ".svg", ".json");
  const result = await studyCall("sample", context, flags).run();
  const picture = STUDIES.sample.views(result);
  if (out === undefined) return present(flags, result, picture);
  writeWhole(out, /\.json$/i.test(out) ? `${JSON.stringify(result, null, 2)}\n` : picture.text()[0]);
  const count = "rods" in result ? `${result.rods.length} rods` : `${result.pieces.length} pieces`;
  return present(flags, result, { text: () => [`${count} are in ${out}`] });
}

async function printStore(
  store: string,
  { model, ...flags }: OutputFlags & { model?: string },
  { hooks }: Context,
): Promise<void> {
  if (model === undefined) {
    const result = await collect(store, hooks);
    return present({ ...flags, csv: true }, result, rodViews(result));
  }
  const result = await collect(store, { ...hooks, model });
  return present({ ...flags, csv: true }, result, spectrumViews(result));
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
  const modelsCommand = program
    .command("models")
    .description("list the built-in models, or print and explain one")
    .argument("[name]", "a built-in model, or a file to check")
    .option("--schema", "print the JSON Schema of model files")
    .addOption(plotFlag("draw the model as it was understood"));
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
    return present(
      flags,
      { ...result, provenance: provenanceOf(null, {}) },
      {
        text: () => [textTable({ head: ["name", "description"], rows })],
        csv: () => recordsCsv(result.models),
      },
    );
  });

  withOutput(studyCommand(program, "matrix", {}, ["widths"]))
    .option("--out <file>", "write the matrix in Matrix Market form")
    .action((flags: FileFlags) => matrix(flags, context));

  withJson(studyCommand(program, "sample", {}, ["width"]))
    .option("--out <file>", "write the SVG here, not to stdout; or the JSON, to a name that ends in .json")
    .action((flags: FileFlags) => sample(flags, context));

  const collectCommand = program
    .command("collect")
    .description("print a store's points as CSV")
    .argument("<store>", "its folder");
  withOutput(addFlags(collectCommand, { model: MODEL.model })).action((store: string, flags: OutputFlags) =>
    printStore(store, flags, context),
  );
}
