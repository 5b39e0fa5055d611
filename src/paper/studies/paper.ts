// All the numbers behind the paper's table and figures.

import { ConvergenceError, InputError } from "../../common/errors.js";
import { range } from "../../common/range.js";
import { Engine, type Stamp } from "../../engine/engine.js";
import type { Platform } from "../../engine/platform.js";
import type { Located } from "../../solve/question.js";
import { stateCount } from "../../strip/rods/counting.js";
import { CrossingSearch, searchCost } from "../../studies/critical/crossings.js";
import { SOLVES, searchAll } from "../../studies/critical/run.js";
import type { PaperSetting } from "../../studies/options/paper.js";
import { ProgressMeter } from "../../studies/progress.js";
import { isingPoint } from "../ising.js";
import { RodQuestion } from "../solve/question.js";
import type { SpectrumPoint } from "../solve/result.js";
import { type CriticalPoint, criticalPoint, type LinePoint, rodWidths, withBethe } from "./critical.js";
import { termsOf, widthEstimates } from "./critical-estimates.js";
import { type MatrixSize, matrixSize } from "./matrix.js";
import { threePointRodLength } from "./paper-analysis.js";
import { type RodEngine, RodPath } from "./path.js";
import { plannedScan, type Scan } from "./scan.js";

export interface PaperData {
  sizes: { general: MatrixSize; fullPacking: MatrixSize }[];
  fullPacking: CriticalPoint;
  /** The paper rounds its r_c to four digits, and evaluates ⟨k⟩ there. */
  rounded: { r: number; meanRodLength: number | null };
  line: LinePoint[];
  /** The critical point where the Ising line crosses, whose exact value is known. */
  ising: LinePoint;
  scans: Scan[];
}

const DEFAULT_ZE = [
  ...range(1, 10).map((i) => i / 100),
  ...range(6, 15).map((i) => i / 50),
  0.35,
  ...range(4, 20).map((i) => i / 10),
  2.2,
  2.4,
  2.5,
  2.6,
  2.8,
  3,
];
const SCANNED_ZE = [undefined, 0.1, 1, 10, 100];

function fittedWidths(name: string, widths: readonly number[]): number[] {
  const sorted = rodWidths(widths);
  if (sorted.filter((width) => width >= 5).length < 4)
    throw new InputError(`the ${name} are too few: the paper's fits need four of 5 or more, as in 3..8`);
  return sorted;
}

export async function paper(platform: Platform, options: PaperSetting): Promise<PaperData & Stamp> {
  const widths = fittedWidths("widths", options.widths);
  const lineWidths = fittedWidths("line widths", options.lineWidths);
  const ze = [...new Set([...(options.ze ?? DEFAULT_ZE), isingPoint.ze])].sort((a, b) => a - b);
  const [packed, ...paths] = [undefined, ...ze].map((value) => new RodPath(value));
  const [own, onLine, ofScan] = [widths, lineWidths, [8, 9]].map((list) => searchCost(list.map(stateCount)));
  const scanCost = 60 * ofScan;
  const progress = new ProgressMeter(own + ze.length * onLine + SCANNED_ZE.length * scanCost, options.onProgress);

  const study = async (engine: RodEngine): Promise<PaperData> => {
    const search = new CrossingSearch<SpectrumPoint>(engine, packed, progress);
    const fullPacking = await criticalPoint(search, packed, widths);
    const r = Number(Number(fullPacking.paperAnalysis.critical).toFixed(4));
    const atRounded = await Promise.all(widths.slice(-3).map((width) => search.solve(width, r)));
    const { points, failures } = await searchAll(engine, { paths, widths: lineWidths }, progress, (each, i) =>
      criticalPoint(each, paths[i], lineWidths),
    );
    if (failures.length) throw new ConvergenceError(`ze = ${ze[failures[0].path]}: ${failures[0].message}`);
    const line = points.map(withBethe);
    const scans: Scan[] = [];
    for (const value of SCANNED_ZE) {
      scans.push(await plannedScan(engine.question, { ze: value })[1](engine));
      progress.add(scanCost, "search for a second transition");
    }
    return {
      sizes: widths.map((width) => ({ general: matrixSize(width, false), fullPacking: matrixSize(width, true) })),
      fullPacking,
      rounded: { r, meanRodLength: threePointRodLength(termsOf(widthEstimates(atRounded), "meanRodLength")) },
      line,
      ising: line[ze.indexOf(isingPoint.ze)],
      scans,
    };
  };
  const demands = [
    ...widths.map((width) => packed.point(width, 1)),
    ...paths.flatMap((path) => lineWidths.map((width) => path.point(width, 1))),
  ];
  return Engine.use<Located, SpectrumPoint, PaperData>(
    platform,
    { ...options, onProgress: undefined },
    new RodQuestion(options),
    demands,
    study,
    SOLVES,
  );
}
