// The size of a model's transfer matrix, and the matrix itself in Matrix Market form.

import { Budget } from "../common/budget.js";
import { InputError } from "../common/errors.js";
import type { Platform } from "../engine/platform.js";
import { completeParameters, factorValues, type Model } from "../model/model.js";
import type { ModelPoint } from "../model/parameters.js";
import { SpectrumQuestion } from "../solve/answers.js";
import { entryCount, rowFillings } from "../strip/paths.js";
import type { StateSpace } from "../strip/strip.js";
import { rankOf, rankTable, suffixClasses, wordAt } from "../strip/suffixes.js";
import { letterMeanings } from "../tensor/letters.js";
import { type Grid, type ModelOptions, modelOf, modelPoints } from "./inquiry.js";
import {
  beyondRange,
  checkExportable,
  isNormal,
  type Matrices,
  type Sparsity,
  sparsity,
  stateLine,
} from "./sparsity.js";

const STEPS = 3e7;

function budgetFor({ model, width }: StateSpace): Budget {
  return new Budget(STEPS, `the matrix of ${model.name} is too intricate to count at width ${width}`);
}

function modelMatrixSize(model: Model, point: ModelPoint): Sparsity {
  const rows = new SpectrumQuestion(model, {}).stateSpace(point);
  return sparsity(point.width, rows.language.count, entryCount(rows, budgetFor(rows)));
}

function modelMatrixMarket(model: Model, point: ModelPoint): Iterable<string> {
  const question = new SpectrumQuestion(model, {});
  const rows = question.stateSpace(point);
  const { transducer, layers, language } = rows;
  const entries = entryCount(rows, budgetFor(rows));
  checkExportable(entries, "");
  const values = factorValues(model, completeParameters(model, point.parameters));
  const weights = transducer.edges.map(({ factors }) =>
    factors.reduce((product, factor) => product * values[factor], 1),
  );
  const suffixes = suffixClasses(transducer, { read: layers, write: layers }, language.table, budgetFor(rows));
  const ranks = rankTable(suffixes, transducer.letters.length);
  const fillings = rowFillings(transducer);

  function* text(): Generator<string> {
    yield "%%MatrixMarket matrix coordinate real general\n";
    yield `% Transfer matrix of ${JSON.stringify(model.name)}, ${question.describe(point)}${model.geometry.hasWalls ? ", between walls" : ""}. Entry (i, j) leads from state j to state i.\n`;
    yield "% A state has one letter for each column. The letters mean:\n";
    for (const [letter, meaning] of letterMeanings(model, transducer).entries())
      yield `% letter ${letter}: ${meaning}\n`;
    for (let state = 0; state < language.count; state++) yield stateLine(state, wordAt(suffixes, state));
    yield `${language.count} ${language.count} ${entries}\n`;
    for (let state = 0; state < language.count; state++) {
      const column = new Map<number, number>();
      fillings(wordAt(suffixes, state), (path, next) => {
        const row = rankOf(ranks, next);
        if (row >= 0)
          column.set(row, (column.get(row) ?? 0) + path.reduce((product, edge) => product * weights[edge], 1));
      });
      if (![...column.values()].every(isNormal)) throw beyondRange(question.describe(point));
      yield Array.from(column, ([row, weight]) => `${row + 1} ${state + 1} ${weight}\n`).join("");
    }
  }
  return text();
}

export async function matrix(
  platform: Platform,
  options: Pick<ModelOptions, "model" | "set" | "boundary"> & Grid,
): Promise<Matrices> {
  const model = await modelOf(platform, options);
  const points = modelPoints(options);
  if (Object.values(options.set ?? {}).some((values) => [values].flat().length > 1))
    throw new InputError("a matrix takes one value of each parameter");
  return {
    sizes: points.map((point) => modelMatrixSize(model, point)),
    market: () => modelMatrixMarket(model, points[0]),
  };
}
