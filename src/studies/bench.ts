// Timings of products and solves, CPU beside GPU. Nothing is timed before its results have been checked.

import { version } from "embedded:version";
import type { BackendInfo } from "../backends/backend.js";
import type { OperatorKind } from "../backends/operator.js";
import { Exhausted } from "../common/budget.js";
import { DeviceError, InputError } from "../common/errors.js";
import { Engine, type Stamp } from "../engine/engine.js";
import type { Platform } from "../engine/platform.js";
import { insistsOnGpu } from "../engine/select.js";
import type { Counted, Located, Question } from "../solve/question.js";
import { copyBandwidth, measure, type Timings } from "./bench-measure.js";
import { modelOf, modelPoints } from "./inquiry.js";
import type { BenchSetting } from "./options/bench.js";
import { ProgressMeter } from "./progress.js";

export interface BenchRow extends Timings {
  backend: BackendInfo["kind"];
  /** The processor or the adapter. */
  name: string;
  software: boolean;
  operator: OperatorKind;
  width: number;
  states: number;
  batch: number;
  precision: "f32" | "f64";
  /** CPU threads at work. */
  threads: number;
  /** Bytes per second, read and written, of a plain copy on the same device. */
  copyBandwidth: number;
  bandwidthShare: number;
  /** The relative error of a solve on the Ising line, at this width on this back end. Null for a model. */
  isingError: number | null;
  /** Of a GPU row: by how much a device that took no time would beat the CPU's row of the same case. */
  ceiling: number | null;
}

export interface BenchResult {
  rows: BenchRow[];
  /** What was left out, and why. */
  skipped: string[];
}

/** The paper's reach. Wider assembled matrices are timed only on request. */
const WIDEST_ASSEMBLED_BY_DEFAULT = 12;

/** What a benchmark solves. */
export interface Subject<Asked extends Located = Located, Answer extends Counted = Counted> {
  /** A new one, which has planned nothing yet. */
  question(operator: OperatorKind): Question<Asked, Answer>;
  points(width: number, batch: number): Asked[];
  /** The relative error of a solve whose answer is known. Throws if it is too large. */
  selfTest?(engine: { solve(point: Asked): Promise<Answer> }, width: number): Promise<number>;
}

async function modelSubject(platform: Platform, options: BenchSetting): Promise<Subject> {
  const model = await modelOf(platform, options);
  const { SpectrumQuestion } = await import("../solve/answers.js");
  const [{ parameters }, ...others] = modelPoints({ set: options.set, width: 2 });
  if (others.length) throw new InputError("a benchmark takes one value of each parameter");
  return {
    question: (operator) => new SpectrumQuestion(model, { ...options, operator }),
    points: (width, batch) => Array(batch).fill({ width, parameters }),
  };
}

interface Case {
  operator: OperatorKind;
  width: number;
  batch: number;
}

async function benchBackend(
  platform: Platform,
  options: BenchSetting,
  subject: Subject,
  cases: readonly Case[],
  progress: ProgressMeter,
): Promise<BenchRow[]> {
  const quiet = { ...options, store: undefined, onProgress: undefined };
  const silent = { ...quiet, onNotice: undefined };
  const checks = new Map<number, number | undefined>();
  const copy = await Engine.use(platform, quiet, subject.question("factored"), [], async (engine) => {
    for (const { operator, width, batch } of cases)
      engine.require(subject.question(operator).job(subject.points(width, 1)[0]), batch);
    for (const { width } of cases) if (!checks.has(width)) checks.set(width, await subject.selfTest?.(engine, width));
    return { bandwidth: await copyBandwidth(engine.backend) };
  });
  const rows: BenchRow[] = [];
  for (const { operator, width, batch } of cases) {
    // Each case gets a fresh engine, so that its set-up is timed from nothing.
    await Engine.use(platform, silent, subject.question(operator), [], async (engine) => {
      const { info, precision } = engine.backend;
      const label = `${info.kind}, ${operator}, width ${width}, batch ${batch}`;
      progress.add(0, label);
      const points = subject.points(width, batch);
      const timings = await measure(engine, points);
      const { strip } = engine.question.job(points[0]);
      rows.push({
        ...{ backend: info.kind, name: info.name, software: info.software },
        ...{ operator, width, states: strip.states, batch, precision, threads: engine.backend.threads(strip) },
        ...timings,
        copyBandwidth: copy.bandwidth,
        bandwidthShare: timings.bandwidth / copy.bandwidth,
        isingError: checks.get(width) ?? null,
        ceiling: null,
      });
      options.onRow?.(rows[rows.length - 1]);
      progress.add(1, label);
      return {};
    });
  }
  return rows;
}

function canAssemble(subject: Subject, width: number): boolean {
  try {
    subject.question("assembled").job(subject.points(width, 1)[0]);
    return true;
  } catch (error) {
    if (error instanceof Exhausted) return false;
    throw error;
  }
}

/** With no back end named it times the CPU and whatever adapter there is; with no operator named, both. */
export async function bench(platform: Platform, options: BenchSetting, given?: Subject): Promise<BenchResult & Stamp> {
  const { widths } = options;
  const batches = [options.batch].flat();
  if (!widths.length || !batches.length)
    throw new InputError("a benchmark needs at least one width and one batch size");

  const skipped: string[] = [];
  const operators: OperatorKind[] = options.operator ? [options.operator] : ["factored", "assembled"];
  const wanted = operators.flatMap((operator) =>
    widths.flatMap((width) => batches.map((batch): Case => ({ operator, width, batch }))),
  );
  const subject = given ?? (await modelSubject(platform, options));
  const tooWide =
    widths
      .toSorted((a, b) => a - b)
      .find((width) => !options.operator && (width > WIDEST_ASSEMBLED_BY_DEFAULT || !canAssemble(subject, width))) ??
    Infinity;
  const cases = wanted.filter(({ operator, width }) => operator === "factored" || width < tooWide);
  if (cases.length < wanted.length)
    skipped.push(
      `the assembled operator above width ${Math.min(tooWide - 1, WIDEST_ASSEMBLED_BY_DEFAULT)}, unless it is asked for`,
    );

  const backends: BackendInfo["kind"][] = insistsOnGpu(options)
    ? ["gpu"]
    : options.backend === "cpu"
      ? ["cpu"]
      : ["cpu", "gpu"];
  const progress = new ProgressMeter(backends.length * cases.length, options.onProgress);
  const rows: BenchRow[] = [];
  for (const backend of backends) {
    try {
      rows.push(...(await benchBackend(platform, { ...options, backend }, subject, cases, progress)));
    } catch (error) {
      if (!rows.length || !(error instanceof DeviceError || error instanceof InputError)) throw error;
      skipped.push(`the GPU: ${error.message}`);
    }
  }
  for (const [i, row] of rows.entries()) {
    if (row.hostSeconds && i >= cases.length) row.ceiling = rows[i - cases.length].secondsPerSolve / row.hostSeconds;
  }
  const { backend: kind, name, software } = rows[rows.length - 1];
  return { rows, skipped, backend: { kind, name, software }, version };
}
