// Timings of products and solves, CPU beside GPU. Nothing is timed before its results have been checked.

import { version } from "embedded:version";
import type { BackendInfo } from "../backends/backend.js";
import type { OperatorKind } from "../backends/operator.js";
import { Exhausted } from "../common/budget.js";
import { Clock } from "../common/clock.js";
import { ComputationError, DeviceError, InputError } from "../common/errors.js";
import { Engine, type Stamp } from "../engine/engine.js";
import type { Platform } from "../engine/platform.js";
import { insistsOnGpu } from "../engine/select.js";
import { copyBandwidth, measure, type Timings } from "./bench-measure.js";
import { CaseProgress } from "./bench-progress.js";
import { type Compared, modelSubject, type Subject, usualWidths } from "./bench-subject.js";
import type { BenchSetting } from "./options/bench.js";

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
  /** The rest are of a GPU row, beside the CPU's row of the same case. These two are the CPU's time over the GPU's. */
  productSpeedup: number | null;
  solveSpeedup: number | null;
  /** The larger of the differences in φ and in the gap. */
  difference: number | null;
  /** By how much a device that took no time would beat the CPU. */
  ceiling: number | null;
}

export interface BenchResult {
  rows: BenchRow[];
  /** What was left out, and why. */
  skipped: string[];
}

/** The paper's reach. Wider assembled matrices are timed only on request. */
const WIDEST_ASSEMBLED_BY_DEFAULT = 12;
/** With no widths given, the seconds after which the CPU stops where a GPU is to follow, and after which all does. */
const DEADLINE = { cpu: 27, all: 52 };
/** A case takes about as long as so many of its solves. */
const SOLVES_PER_CASE = 3;
/** Back ends may differ by this much beyond the gap's own error, which is a hundred times what is promised for φ. */
const LARGEST_DIFFERENCE = 1e-10;

interface Case {
  operator: OperatorKind;
  width: number;
  batch: number;
}

interface Timed {
  row: BenchRow;
  answer: Compared;
}

function nameOf({ operator, width, batch }: Case): string {
  return `width ${width}${operator === "assembled" ? ", assembled" : ""}${batch > 1 ? `, in batches of ${batch}` : ""}`;
}

function compared(gpu: Timed, cpu: Timed): BenchRow {
  const { row, answer } = gpu;
  const gaps = answer.gap === null || cpu.answer.gap === null ? 0 : Math.abs(answer.gap - cpu.answer.gap);
  const difference = Math.max(Math.abs(answer.freeEnergy - cpu.answer.freeEnergy), gaps);
  if (!(difference <= LARGEST_DIFFERENCE + (answer.gapError ?? 0) + (cpu.answer.gapError ?? 0)))
    throw new ComputationError(
      `at ${nameOf(row)} the GPU's answer differs from the CPU's by ${difference.toExponential(0)}`,
    );
  return {
    ...row,
    productSpeedup: cpu.row.secondsPerProduct / row.secondsPerProduct,
    solveSpeedup: cpu.row.secondsPerSolve / row.secondsPerSolve,
    difference,
    ceiling: row.hostSeconds ? cpu.row.secondsPerSolve / row.hostSeconds : null,
  };
}

class Benchmark {
  readonly rows: BenchRow[] = [];
  readonly skipped: string[] = [];
  private readonly onCpu = new Map<Case, Timed>();

  constructor(
    private readonly platform: Platform,
    private readonly options: BenchSetting,
    private readonly subject: Subject,
    private readonly clock: Clock,
  ) {}

  /** Each case gets a fresh engine, so that its set-up is timed from nothing. */
  private async time(backend: BackendInfo["kind"], own: Case, copy: number, progress: CaseProgress): Promise<Timed> {
    const { platform, subject } = this;
    const options = { ...this.options, backend, signal: progress, onProgress: undefined, onNotice: undefined };
    const timed = await Engine.use(platform, options, subject.question(own.operator), [], async (engine) => {
      const { info, precision } = engine.backend;
      const points = subject.points(own.width, own.batch);
      const { timings, answer } = await measure(engine, points, (step) => progress.begin(step));
      const { strip } = engine.question.job(points[0]);
      const row = {
        backend: info.kind,
        name: info.name,
        software: info.software,
        operator: own.operator,
        width: own.width,
        states: strip.states,
        batch: own.batch,
        precision,
        threads: engine.backend.threads(strip),
        ...timings,
        copyBandwidth: copy,
        bandwidthShare: timings.bandwidth / copy,
        isingError: null,
        productSpeedup: null,
        solveSpeedup: null,
        difference: null,
        ceiling: null,
      };
      return { row, answer };
    });
    if (!subject.selfTest) return timed;
    progress.begin("checking");
    const checked = this.rows.find((row) => row.backend === backend && row.width === own.width);
    const { isingError } =
      checked ??
      (await Engine.use(platform, options, subject.question("factored"), [], async (engine) => ({
        isingError: (await subject.selfTest?.(engine, own.width)) ?? null,
      })));
    return { row: { ...timed.row, isingError }, answer: timed.answer };
  }

  /** Whether the last case of its kind suggests that it ends in time. */
  private isInTime(backend: BackendInfo["kind"], { operator, width, batch }: Case): boolean {
    const last = this.rows.findLast(
      (row) => row.backend === backend && row.operator === operator && row.batch === batch,
    );
    const seconds = last ? SOLVES_PER_CASE * batch * last.secondsPerSolve * last.states ** (width / last.width - 1) : 0;
    return this.clock.now + seconds < this.clock.deadline;
  }

  /** Cases that were not asked for by their widths end where time or memory does. */
  async run(
    backend: BackendInfo["kind"],
    cases: readonly Case[],
    report: (share: number, label: string) => void,
  ): Promise<void> {
    const { platform, subject, clock } = this;
    const isAsked = this.options.widths !== undefined;
    report(0, `${backend.toUpperCase()}: starting`);
    const options = { ...this.options, backend, onProgress: undefined };
    const { bandwidth } = await Engine.use(platform, options, subject.question("factored"), [], async (engine) => {
      for (const { operator, width, batch } of isAsked ? cases : [])
        engine.require(subject.question(operator).job(subject.points(width, 1)[0]), batch);
      return { bandwidth: await copyBandwidth(engine.backend) };
    });
    const ended = new Set<OperatorKind>();
    // Each width takes longer than all the narrower ones together.
    const widths = [...new Set(cases.map(({ width }) => width))].sort((a, b) => a - b);
    const weights = cases.map(({ width }) => 2 ** widths.indexOf(width));
    const before = (index: number): number => weights.slice(0, index).reduce((sum, weight) => sum + weight, 0);
    for (const [i, own] of cases.entries()) {
      if (ended.has(own.operator)) continue;
      const progress = new CaseProgress(clock, (share, step) =>
        report(
          (before(i) + share * weights[i]) / before(cases.length),
          `${backend.toUpperCase()}, ${nameOf(own)}: ${step}`,
        ),
      );
      const isFirst = !this.rows.some((row) => row.backend === backend);
      const timed = await clock
        .until(clock.deadline, async () =>
          this.isInTime(backend, own) ? this.time(backend, own, bandwidth, progress) : undefined,
        )
        .catch((error) => {
          if (isAsked || isFirst || !(error instanceof InputError)) throw error;
          return error.message;
        });
      if (typeof timed !== "object") {
        ended.add(own.operator);
        this.skipped.push(
          `the ${backend.toUpperCase()} from ${nameOf(own)} on: ${timed ?? "it would take too long, unless its width is asked for"}`,
        );
        continue;
      }
      const peer = this.onCpu.get(own);
      if (backend === "cpu") this.onCpu.set(own, timed);
      this.rows.push(peer ? compared(timed, peer) : timed.row);
      this.options.onRow?.(this.rows[this.rows.length - 1]);
    }
  }

  /** Those that the CPU has timed. */
  shared(cases: readonly Case[]): Case[] {
    return cases.filter((own) => this.onCpu.size === 0 || this.onCpu.has(own));
  }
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
  const clock = new Clock(options.signal);
  const subject = given ?? (await modelSubject(platform, options));
  options.onProgress?.({ fraction: 0, label: "planning" });
  const widths = options.widths ?? (await usualWidths(subject));
  const batches = [options.batch].flat();
  if (!widths.length || !batches.length)
    throw new InputError("a benchmark needs at least one width and one batch size");

  const benchmark = new Benchmark(platform, options, subject, clock);
  const { rows, skipped } = benchmark;
  const operators: OperatorKind[] = options.operator ? [options.operator] : ["factored", "assembled"];
  const wanted = widths.flatMap((width) =>
    operators.flatMap((operator) => batches.map((batch): Case => ({ operator, width, batch }))),
  );
  const tooWide =
    widths
      .toSorted((a, b) => a - b)
      .find((width) => !options.operator && (width > WIDEST_ASSEMBLED_BY_DEFAULT || !canAssemble(subject, width))) ??
    Infinity;
  const cases = wanted.filter(({ operator, width }) => options.operator || operator === "factored" || width < tooWide);
  if (cases.length < wanted.length)
    skipped.push(`the assembled operator from width ${tooWide} on, unless it is asked for`);

  const backends: BackendInfo["kind"][] = insistsOnGpu(options)
    ? ["gpu"]
    : options.backend === "cpu"
      ? ["cpu"]
      : ["cpu", "gpu"];
  for (const [i, backend] of backends.entries()) {
    if (!options.widths) clock.deadline = i + 1 < backends.length ? DEADLINE.cpu : DEADLINE.all;
    try {
      await benchmark.run(backend, benchmark.shared(cases), (share, label) =>
        options.onProgress?.({ fraction: (i + share) / backends.length, label }),
      );
    } catch (error) {
      if (!rows.length || !(error instanceof DeviceError || error instanceof InputError)) throw error;
      skipped.push(`the GPU: ${error.message}`);
    }
  }
  if (!rows.length)
    throw new ComputationError(
      `not even ${nameOf(cases[0])} could be timed in a minute; name the widths to take longer`,
    );
  options.onProgress?.({ fraction: 1, label: "timed" });
  const order = (row: BenchRow): number => 2 * backends.indexOf(row.backend) + operators.indexOf(row.operator);
  const { backend: kind, name, software } = rows[rows.length - 1];
  return { rows: rows.toSorted((a, b) => order(a) - order(b)), skipped, backend: { kind, name, software }, version };
}
