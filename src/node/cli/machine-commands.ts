// bench, doctor and demo: the commands about this machine.

import { release } from "node:os";
import type { Command } from "commander";
import { describeBackend } from "../../backends/backend.js";
import { formatBytes } from "../../common/bytes.js";
import { ComputationError } from "../../common/errors.js";
import type { Stamp } from "../../engine/engine.js";
import { STUDIES } from "../../library/studies.js";
import { integers, number } from "../../library/values.js";
import { benchChart } from "../../report/bench-chart.js";
import { recordsCsv } from "../../report/csv.js";
import { textTable } from "../../report/format.js";
import { benchTable } from "../../report/tables.js";
import type { BenchResult } from "../../studies/bench.js";
import { type DoctorReport, doctor, type Examination } from "../doctor.js";
import {
  type Context,
  type EngineFlags,
  flag,
  folderFlag,
  widthsFlag,
  withDevice,
  withMethod,
  withSectors,
} from "./flags.js";
import { plotFlag, present, withJson, withOutput } from "./output.js";
import { terminal } from "./terminal.js";

const DEFAULT_PORT = 8080;

function benchNotes({ rows, skipped }: BenchResult): string {
  const devices = rows.map(
    ({ backend: kind, name, software, copyBandwidth }) =>
      `${describeBackend({ kind, name, software })} copies ${formatBytes(copyBandwidth)}/s.`,
  );
  const caveat = rows.some(({ software }) => software)
    ? ["A software adapter runs on the CPU: its timings say nothing about a real GPU."]
    : [];
  return [
    "Times are medians, per point. Readbacks and dispatches are per solve of a batch.",
    "Threads are per dispatch of a product, and madds are the multiply-adds of each thread.",
    "The ceiling is the CPU's solve over the host's part of the GPU's: the most that any card could gain here.",
    ...new Set(devices),
    ...caveat,
    ...skipped.map((what) => `Left out: ${what}.`),
  ].join("\n");
}

/** All that a bug report needs, fenced so that it keeps its columns when it is pasted. */
function benchReport(result: BenchResult & Stamp, { platform: { cores, memory }, words }: Context): string {
  return [
    "```text",
    `polyrods ${result.version}, Node ${process.version}, ${process.platform} ${release()} ${process.arch}, ${cores} cores, ${formatBytes(memory)}`,
    `polyrods ${words.join(" ")}\n`,
    `${textTable(benchTable(result.rows))}\n`,
    benchNotes(result),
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

function examinationText(each: Examination): string {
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
    `  widest strip  ${widest.factored ?? "none"} (assembled at full packing: ${widest.assembled ?? "none"})`,
    `  self-test     ${selfTest.passed ? "passed" : "FAILED"}: ${outcome}`,
  ].join("\n");
}

export function addMachineCommands(program: Command, context: Context): void {
  const { platform, hooks } = context;
  const benchCommand = program
    .command("bench")
    .description("time products and solves, CPU beside GPU")
    .addOption(widthsFlag("default: 8,10,12,14"))
    .addOption(flag("--batch <list>", "points per batch (default: 1)", integers))
    .addOption(plotFlag("--svg", "the same as --plot").conflicts("plot"));
  withOutput(withMethod(withSectors(benchCommand)))
    .addHelpText("after", "\nWithout --backend it times the CPU and any adapter; without --operator, both forms.")
    .action(async (flags: EngineFlags & { svg?: string }) => {
      const result = await STUDIES.bench(platform, { ...flags, ...hooks });
      await present({ ...flags, plot: flags.plot ?? flags.svg }, result, {
        text: () => [benchReport(result, context)],
        csv: () => recordsCsv(result.rows),
        charts: () => [benchChart(result.rows)],
      });
    });

  const doctorCommand = program
    .command("doctor")
    .description("adapters, limits, the widest strip that fits, and a self-test");
  withJson(withDevice(doctorCommand)).action(async (flags: EngineFlags) => {
    const report = await doctor(platform, { ...flags, ...hooks });
    await present(flags, report, {
      text: () => [
        machineText(report),
        ...[report.cpu, ...report.adapters].map(examinationText),
        ...report.unreachable,
        ...(report.advice.length
          ? [["There is no hardware GPU, so `auto` runs on the CPU.", ...report.advice].join("\n")]
          : []),
      ],
    });
    if (!report.healthy)
      throw new ComputationError(
        report.cpu.selfTest.passed
          ? `this machine has no sound ${flags.requireHardware ? "hardware GPU" : "GPU back end"}`
          : "the self-test failed",
      );
  });

  program
    .command("demo")
    .description("serve the browser demo on this computer")
    .addOption(flag("--port <number>", `default: ${DEFAULT_PORT}; 0 takes a free one`, number))
    .addOption(folderFlag("--out", "write it there as a static site instead"))
    .action(async (flags: { port?: number; out?: string }) => {
      const { exportDemo, serveDemo } = await import("../demo-server.js");
      if (flags.out !== undefined) {
        exportDemo(flags.out);
        terminal.print(`The site is in ${flags.out}`);
        return;
      }
      context.catchSignals();
      const url = await serveDemo(flags.port ?? DEFAULT_PORT, hooks.signal);
      terminal.print(`The demo is at ${url} (Ctrl-C stops it)`);
    });
}
