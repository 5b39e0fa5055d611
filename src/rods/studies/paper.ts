// All the numbers behind the paper's table and figures.

import type { Stamp } from "../../engine/engine.js";
import type { EngineOptions } from "../../engine/options.js";
import type { Platform } from "../../engine/platform.js";
import { ConvergenceError, InputError } from "../../errors.js";
import { range } from "../../range.js";
import { ProgressMeter } from "../../studies/progress.js";
import { isingPoint } from "../ising.js";
import { type CriticalPoint, checkCriticalZe, criticalCost, criticalPoint, scalingWidths } from "./critical.js";
import { termsOf, widthEstimates } from "./critical-estimates.js";
import { PathSolver } from "./crossing.js";
import { useRods } from "./engine.js";
import { criticalLine, type LinePoint } from "./line.js";
import { type MatrixSize, matrixSize } from "./matrix.js";
import { threePointRodLength } from "./paper-analysis.js";
import { pathAt } from "./path.js";
import { type Scan, scanPath } from "./scan.js";

export interface PaperOptions extends EngineOptions {
  /** At full packing. The default is the paper's 3..12. */
  widths?: readonly number[] | undefined;
  /** Along the critical line. The default is the paper's 3..10. */
  lineWidths?: readonly number[] | undefined;
  /** The default is 44 values from 0.01 to 3, dense where the line bends. */
  ze?: readonly number[] | undefined;
}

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
  const sorted = scalingWidths(widths);
  if (sorted.filter((width) => width >= 5).length < 4)
    throw new InputError(`the ${name} are too few: the paper's fits need four of 5 or more, as in 3..8`);
  return sorted;
}

export async function paper(platform: Platform, options: PaperOptions = {}): Promise<PaperData & Stamp> {
  const widths = fittedWidths("widths", options.widths ?? range(3, 12));
  const lineWidths = fittedWidths("line widths", options.lineWidths ?? range(3, 10));
  const ze = [...new Set([...(options.ze ?? DEFAULT_ZE), isingPoint.ze])].sort((a, b) => a - b);
  for (const value of ze) checkCriticalZe(value);
  const demands = [widths, lineWidths].map((list) => ({ width: list[list.length - 1], fullPacking: list === widths }));
  const scanCost = criticalCost([8, 9]) * 20;
  const progress = new ProgressMeter(
    criticalCost(widths) + ze.length * criticalCost(lineWidths) + SCANNED_ZE.length * scanCost,
    options.onProgress,
  );

  return useRods(
    platform,
    { ...options, onProgress: undefined },
    demands,
    async (engine) => {
      const solver = new PathSolver(engine, pathAt(undefined));
      const fullPacking = await criticalPoint(solver, widths, solver.path.bethe, progress);
      const r = Number(Number(fullPacking.paperAnalysis.critical).toFixed(4));
      const atRounded = await Promise.all(widths.slice(-3).map((width) => solver.solve(width, r)));
      const { points: line, failures } = await criticalLine(engine, ze, lineWidths, progress);
      if (failures.length) throw new ConvergenceError(`ze = ${failures[0].ze}: ${failures[0].message}`);
      const scans: Scan[] = [];
      for (const value of SCANNED_ZE) {
        scans.push(await scanPath(engine, value, [8, 9]));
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
    },
    progress.total,
  );
}
