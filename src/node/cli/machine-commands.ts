// bench, doctor and demo: the commands about this machine.

import { release } from "node:os";
import type { Command } from "commander";
import { describeBackend } from "../../backends/backend.js";
import { formatBytes } from "../../common/bytes.js";
import { ComputationError, InputError } from "../../common/errors.js";
import type { Stamp } from "../../engine/engine.js";
import { checkDevice, provenanceOf } from "../../library/study.js";
import { benchViews } from "../../report/bench-views.js";
import type { BenchResult } from "../../studies/bench.js";
import { modelOf } from "../../studies/inquiry.js";
import { FOLDER, whole } from "../../studies/options/kinds.js";
import { checked, option } from "../../studies/options/option.js";
import { DEVICE, MODEL } from "../../studies/options/shared.js";
import { type DoctorReport, doctor, type Examination } from "../doctor.js";
import { addFlags, type Context, flagsAmong } from "./flags.js";
import { type OutputFlags, present, withJson, withOutput } from "./output.js";
import { studyCall, studyCommand } from "./study-commands.js";
import { terminal } from "./terminal.js";

const DOCTOR_OPTIONS = { ...MODEL, ...DEVICE };

const DEMO_OPTIONS = {
  port: option(whole(0, 65535), "0 takes a free one", 8080),
  out: option(FOLDER, "write it there as a static site instead"),
};

/** All that a bug report needs, fenced so that it keeps its columns when it is pasted. */
function benchReport(result: BenchResult & Stamp, { platform: { cores, memory }, words }: Context): string {
  return [
    "```text",
    `polyrods ${result.version}, Node ${process.version}, ${process.platform} ${release()} ${process.arch}, ${cores} cores, ${formatBytes(memory)}`,
    `polyrods ${words.join(" ")}\n`,
    benchViews(result).text().join("\n\n"),
    "```",
  ].join("\n");
}

function machineText({
  version,
  node,
  cores,
  memoryBytes,
  limitedBy,
  addressSpaceBytes,
  dawnNeeds,
}: DoctorReport): string {
  return [
    `polyrods ${version}, Node ${node}`,
    `  cores         ${cores}, by ${limitedBy.cores}`,
    `  memory        ${formatBytes(memoryBytes)}, by ${limitedBy.memory}`,
    ...(addressSpaceBytes ? [`  ulimit -v     ${formatBytes(addressSpaceBytes)}`] : []),
    `  a GPU needs   ${dawnNeeds}`,
  ].join("\n");
}

function examinationText(each: Examination, model: string | null): string {
  const { selfTest, widest, limits, adapter } = each;
  const outcome =
    selfTest.message ?? `off the Ising closed form by ${selfTest.error?.toExponential(0)} at width ${selfTest.width}`;
  return [
    describeBackend(each),
    ...(adapter ? [`  select with   --adapter "${adapter}"`] : []),
    ...(limits
      ? [
          `  limits        binding ${formatBytes(limits.bindingBytes)}, buffer ${formatBytes(limits.bufferBytes)}, ${limits.workgroupsPerDimension} workgroups`,
        ]
      : []),
    `  widest strip  ${widest.factored ?? "none"}${model ? ` for ${model}` : ""} (assembled${model ? "" : " at full packing"}: ${widest.assembled ?? "none"})`,
    `  self-test     ${selfTest.passed ? "passed" : "FAILED"}: ${outcome}`,
  ].join("\n");
}

export function addMachineCommands(program: Command, context: Context): void {
  const { platform, hooks } = context;
  withOutput(studyCommand(program, "bench")).action(async (flags: OutputFlags) => {
    const result = await studyCall("bench", context, flags).run();
    await present(flags, result, { ...benchViews(result), text: () => [benchReport(result, context)] });
  });

  const doctorCommand = program
    .command("doctor")
    .description("adapters, limits, the widest strip that fits, and a self-test");
  withJson(addFlags(doctorCommand, DOCTOR_OPTIONS)).action(async (flags: OutputFlags) => {
    const options = checked(DOCTOR_OPTIONS, [{ ...flagsAmong(DOCTOR_OPTIONS, flags), ...hooks }]);
    checkDevice(options);
    if (options.set && options.model === undefined)
      throw new InputError("--set gives the parameters of a model, so it needs --model");
    const model = options.model === undefined ? undefined : await modelOf(platform, options);
    const report = await doctor(platform, options, model);
    await present(
      flags,
      { ...report, provenance: provenanceOf(model?.file ?? null, options) },
      {
        text: () => [
          machineText(report),
          ...[report.cpu, ...report.adapters].map((each) => examinationText(each, report.model)),
          ...report.unreachable,
          ...(report.advice.length
            ? [["There is no hardware GPU, so `auto` runs on the CPU.", ...report.advice].join("\n")]
            : []),
        ],
      },
    );
    if (!report.healthy)
      throw new ComputationError(
        report.cpu.selfTest.passed
          ? `this machine has no sound ${options.requireHardware ? "hardware GPU" : "GPU back end"}`
          : "the self-test failed",
      );
  });

  addFlags(program.command("demo").description("serve the browser demo on this computer"), DEMO_OPTIONS).action(
    async (given: object) => {
      const flags = checked(DEMO_OPTIONS, [given]);
      const { exportDemo, serveDemo } = await import("../demo-server.js");
      if (flags.out !== undefined) {
        exportDemo(flags.out);
        terminal.print(`The site is in ${flags.out}`);
        return;
      }
      context.catchSignals();
      const url = await serveDemo(flags.port, hooks.signal);
      terminal.print(`The demo is at ${url} (Ctrl-C stops it)`);
    },
  );
}
