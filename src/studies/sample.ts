// Exact equilibrium configurations of a model's infinite strip.
//
// With u and v the leading left and right eigenvectors, the rows form a Markov chain: after s, a filling of weight w
// that leaves t has probability w u(t) / λ1 u(s). Its stationary law is u v, so nothing needs to equilibrate.

import { Budget } from "../common/budget.js";
import { ComputationError, InputError } from "../common/errors.js";
import { Engine, type Stamp } from "../engine/engine.js";
import type { Platform } from "../engine/platform.js";
import type { ModelFile } from "../model/file.js";
import type { Offset, UnitCell } from "../model/lattice.js";
import { MODEL_LIMITS } from "../model/limits.js";
import type { Model } from "../model/model.js";
import type { ModelSpectrumPoint } from "../solve/answers.js";
import { SpectrumQuestion } from "../solve/answers.js";
import type { Solved } from "../solve/model-levels.js";
import type { QuestionOptions } from "../solve/model-question.js";
import { leftVectors, rightVectors } from "../solve/resolve.js";
import type { SolveContext } from "../solve/subspace.js";
import { rowFillings } from "../strip/paths.js";
import type { PlannedStrip } from "../strip/strip.js";
import { rankOf, wordAt } from "../strip/suffixes.js";
import type { Weighing } from "../strip/weights.js";
import { pick, uniform } from "./chance.js";
import { modelOf, modelPoints } from "./inquiry.js";
import type { SampleSetting } from "./options/sample.js";

/** A particle, a rod, or a site in a state. */
export interface Piece {
  kind: string;
  /** As [column, row], cut to the sample's rows. Where a cell has n sites, as [column, n · row + site]. */
  cells: [number, number][];
  /** Of a particle among its rotations, or the direction of a rod. */
  orientation?: number | undefined;
}

export interface ModelSample {
  model: string;
  lattice: ModelFile["lattice"];
  strip: string;
  /** The unit cell that the pieces' columns, rows and sites count. */
  cell?: UnitCell;
  /** All that pieces can be. Empty sites are not pieces. */
  kinds: string[];
  point: ModelSpectrumPoint;
  rows: number;
  seed: number;
  pieces: Piece[];
}

/** Each row weighs every filling that can follow it. */
const MOST_STATES = 1_000_000;
const MOST_FILLINGS = 5_000_000;
/** Rows drawn before the first, whose pieces may reach into it. */
const LEAD_IN = 2 * MODEL_LIMITS.extent;

/** The point has no single equilibrium. */
export class Degenerate extends InputError {}

class SampleQuestion extends SpectrumQuestion {
  chain: { left: Float64Array; right: Float64Array; weighing: Weighing } | undefined;

  protected override usesVectors(): boolean {
    return true;
  }

  protected override async answers(context: SolveContext, solved: Solved): Promise<(ModelSpectrumPoint | undefined)[]> {
    const { space } = context;
    const leading = solved.spectra[0]?.leading;
    const unfolded: Float64Array[] = [];
    for (const side of leading ? [leftVectors, rightVectors] : []) {
      space.precise.put(side(context, solved.zero, [[leading ? [leading] : [], []]])[0], 0);
      // An eigenvector of D⁻¹ T D is D times a left one of T, or D⁻¹ times a right one.
      const factorOf = (i: number): number => (solved.scaling?.before[i >> 1] ?? 1) ** (side === leftVectors ? -1 : 1);
      unfolded.push(
        (await space.unfold((await space.read(0)).map((x, i) => Math.abs(x) * factorOf(i)))) as Float64Array,
      );
    }
    this.chain = { left: unfolded[0], right: unfolded[1], weighing: solved.weighings[0] };
    return super.answers(context, solved);
  }
}

/** The move of each site, row by row. */
async function drawMoves(
  strip: PlannedStrip,
  chain: NonNullable<SampleQuestion["chain"]>,
  rows: number,
  seed: number,
  step: (row: number) => Promise<void>,
): Promise<number[][]> {
  const { transducer, plan, model, width } = strip;
  const { left, right, weighing } = chain;
  const fillings = rowFillings(transducer);
  let total = 0;
  const totals = left.map((u, state) => {
    total += u * right[state];
    return total;
  });
  let word = wordAt(plan.suffixes, pick(totals, totals.length, uniform(seed, 0)));
  const drawn: number[][] = [];
  const { logs } = weighing;
  /** Running totals. Only the pages that are used take memory. */
  const shares = new Float64Array(MOST_FILLINGS);
  for (let row = 1; row <= rows; row++) {
    const budget = new Budget(
      MOST_FILLINGS,
      `a row of ${model.name} has too many fillings to sample at width ${width}`,
    );
    // Most of a sample's time goes here, on up to millions of fillings a row.
    let count = 0;
    fillings(word, (path, next) => {
      budget.spend(1);
      let log = -weighing.exponent;
      for (let column = 0; column < width; column++) log += logs[path[column]];
      const rank = rankOf(plan.ranks, next);
      shares[count] = (count ? shares[count - 1] : 0) + (rank < 0 ? 0 : left[rank] * Math.exp(Math.LN2 * log));
      count++;
    });
    let chosen = pick(shares, count, uniform(seed, row));
    if (chosen < 0) throw new ComputationError("the sample reached a row that rounding has cut off from the rest");
    fillings(word, (path, next) => {
      if (chosen-- !== 0) return;
      drawn.push(path.map((edge) => transducer.edges[edge].move));
      word = next.slice();
    });
    await step(row);
  }
  return drawn;
}

/** A rod is laid slice by slice, and its marks join the slices. */
function piecesOf({ rules, kinds, geometry }: Model, drawn: number[][]): Piece[] {
  const [width, sites] = [drawn[0].length, geometry.sites.length];
  const [firstLine, lines] = [LEAD_IN * sites, drawn.length * sites];
  const wrapped = (column: number): number => ((column % width) + width) % width;
  const parts = drawn.flatMap((moves, row) =>
    moves.flatMap((move, column) =>
      rules.moves[move].parts.map(({ kind, cells, onward, orientation }, site) => {
        const place = ([across, down]: Offset): [number, number] => [wrapped(column + across), row * sites + down];
        return {
          kind,
          orientation,
          number: (row * sites + site) * width + column,
          cells: cells.map(place),
          onward: onward.map(place),
        };
      }),
    ),
  );
  const owners = parts.map((_, site) => site);
  const ownerOf = (site: number): number => {
    let own = site;
    for (; owners[own] !== own; own = owners[own]) owners[own] = owners[owners[own]];
    return own;
  };
  for (const { number, onward } of parts) {
    for (const [column, line] of onward) if (line < lines) owners[ownerOf(line * width + column)] = ownerOf(number);
  }
  const pieces = new Map<number, Piece>();
  for (const { kind, number, cells, orientation } of parts) {
    const shown = cells.filter(([, line]) => line >= firstLine && line < lines);
    if (shown.length === 0 || (rules.form === "tiles" && kind === 0)) continue;
    const piece = pieces.get(ownerOf(number)) ?? {
      kind: kinds[kind],
      cells: [],
      ...(orientation !== undefined && { orientation }),
    };
    pieces.set(ownerOf(number), piece);
    for (const [column, line] of shown) piece.cells.push([column, line - firstLine]);
  }
  return [...pieces.values()];
}

export async function sample(
  platform: Platform,
  options: SampleSetting & QuestionOptions,
): Promise<ModelSample & Stamp> {
  const { rows, seed } = options;
  const model = await modelOf(platform, options);
  const [point, ...others] = modelPoints(options);
  if (others.length) throw new InputError("a sample takes one width and one value of each parameter");
  const question = new SampleQuestion(model, options);
  const { strip } = question.job(point);
  if (strip.states > MOST_STATES)
    throw new InputError(
      `width ${point.width} has ${strip.states.toLocaleString("en")} states, and a sample may have ${MOST_STATES.toLocaleString("en")}`,
    );
  // A store keeps no eigenvectors, so it cannot serve here.
  return Engine.use(platform, { ...options, store: undefined }, question, [point], async (engine) => {
    const solved = await engine.solve(point);
    if (
      !question.chain ||
      (!solved.momentum && solved.mirror !== "odd" && solved.phase === 0 && Number(solved.gap) < 1e-10)
    )
      throw new Degenerate(
        `${question.describe(point)}: λ1 is degenerate, so there is no single equilibrium to sample`,
      );
    const drawn = await drawMoves(strip, question.chain, LEAD_IN + rows, seed, async (row) => {
      options.onProgress?.({ label: "sampling rows", fraction: row / (LEAD_IN + rows) });
      await engine.checkpoint();
    });
    const { lattice, strip: wrap = "rows" } = model.file;
    const { base, vectors, sites } = model.geometry;
    const kinds = model.kinds.slice(model.rules.form === "tiles" ? 1 : 0);
    return {
      model: model.name,
      lattice,
      strip: model.geometry.hasWalls ? "rows" : wrap,
      cell: { base, vectors, sites },
      kinds,
      point: solved,
      rows,
      seed,
      pieces: piecesOf(model, drawn),
    };
  });
}
