// Each kind's occupancy in each column, and that of rods in each direction.

import { ConvergenceError } from "../common/errors.js";
import { tabulate } from "../common/range.js";
import type { Model } from "../model/model.js";
import type { ModelPoint } from "../model/parameters.js";
import { orbitsOf, type Part } from "../model/rules.js";
import { Expectation, type Rate } from "../solve/expectation.js";
import type { Solved } from "../solve/model-levels.js";
import type { QuestionOptions } from "../solve/model-question.js";
import type { SolveContext } from "../solve/subspace.js";
import { PROMISED } from "../solve/tolerances.js";
import { type StateSpace, stateSpaceOf } from "../strip/strip.js";
import { transducerOf } from "../tensor/build.js";
import { LeadingQuestion } from "./equilibrium.js";

/** The lists go by column. They hold null where phases of different profiles coexist. */
export interface Profile {
  /** The share of a column's sites that each kind covers. */
  profile: Record<string, (number | null)[]>;
  /** The same for each family of rods and each direction of the lattice. Absent in a model without rods. */
  profileByDirection?: Record<string, (number | null)[][]>;
}

/** As a store names the answers. */
export const PROFILE_SUBJECT = "profile";

/** A kind in one direction is a species. What is no rod has the direction 0. */
function speciesOf({ geometry }: Model, { kind, rod }: Pick<Part, "kind" | "rod">): number {
  return kind * geometry.directions.length + (rod?.direction ?? 0);
}

/**
 * The pairs (species, column), in classes that a symmetry of the strip gives one occupancy. The sum over a class is what a folded
 * product can measure, and what phases that differ by a symmetry agree on.
 */
function classesOf({ strip, points }: Solved, values: Float64Array): [species: number, column: number][][] {
  const { model } = strip;
  const { width } = points[0];
  const { directions, hasWalls } = model.geometry;
  const { mirror } = model.rules;
  const firstRod = model.kinds.length - (model.file.rods?.length ?? 0);
  const image = (species: number, kinds: readonly number[], turned: readonly number[] = []): number => {
    const [kind, direction] = [Math.floor(species / directions.length), species % directions.length];
    return kinds[kind] * directions.length + (kind < firstRod ? direction : (turned[direction] ?? direction));
  };
  type Symmetry = (species: number, column: number) => [number, number];
  const symmetries = model.exchanges(values).map(
    (kinds): Symmetry =>
      (species, column) => [image(species, kinds), column],
  );
  if (mirror)
    symmetries.push((species, column) => [image(species, mirror.kinds, mirror.directions), width - 1 - column]);
  if (!hasWalls) symmetries.push((species, column) => [species, (column + 1) % width]);
  return orbitsOf(model.kinds.length * directions.length, width, symmetries);
}

export class ProfileQuestion extends LeadingQuestion<Profile> {
  constructor(model: Model, options: QuestionOptions) {
    super(model, options, PROFILE_SUBJECT);
  }

  override stateSpace(point: ModelPoint): StateSpace {
    return stateSpaceOf(this.model, transducerOf(this.model, this.values(point)), point.width, {
      role: ({ rod, cells }) => [rod?.direction, cells.map(([column]) => column)],
    });
  }

  /** Counts the sites that an arc gives to the members of a class. */
  private rateOf(members: readonly [number, number][], width: number): Rate {
    const { model } = this;
    const places = new Set(members.map(([species, column]) => species * width + column));
    const isMember = (part: Part, column: number): boolean =>
      places.has(speciesOf(model, part) * width + (((column % width) + width) % width));
    return ({ move, column }) =>
      model.rules.moves[move].parts.reduce(
        (sum, part) => sum + part.cells.filter(([offset]) => isMember(part, column + offset)).length,
        0,
      );
  }

  protected async fields(context: SolveContext, solved: Solved): Promise<Profile[]> {
    const { model } = this;
    const { width, transducer } = solved.strip;
    const { directions, sites } = model.geometry;
    const parts = [...new Set(transducer.edges.map(({ move }) => move))].flatMap(
      (move) => model.rules.moves[move].parts,
    );
    const present = new Set(parts.filter(({ cells }) => cells.length).map((part) => speciesOf(model, part)));
    const classes = solved.points.map((point) =>
      classesOf(solved, this.values(point)).filter((members) => members.some(([species]) => present.has(species))),
    );
    const shares = classes.map(() =>
      tabulate(model.kinds.length * directions.length, () => Array<number>(width).fill(0)),
    );
    const expectation = new Expectation(context, solved);
    const count = Math.max(...classes.map(({ length }) => length));
    for (let i = 0; i < count; i++) {
      const rates = classes.map((own) => own[i] && this.rateOf(own[i], width));
      for (const [problem, mean] of (await expectation.means(rates, sites.length)).entries()) {
        const members = classes[problem][i] ?? [];
        for (const [species, column] of members) shares[problem][species][column] = mean / members.length;
        solved.reports[problem]?.((1 + i / count) / 2);
      }
    }
    return shares.map((own, problem) => {
      const totals = tabulate(width, (column) => own.reduce((sum, row) => sum + row[column], 0));
      const wrong = totals.find((total) => Math.abs(total - 1) > PROMISED.occupancy);
      if (wrong !== undefined)
        context.statuses[problem].failure ??= new ConvergenceError(`the occupancies of a column sum to ${wrong}`);
      return this.profileOf(own);
    });
  }

  /** From the shares of each species in each column. */
  private profileOf(shares: readonly number[][]): Profile {
    const { kinds, geometry, file } = this.model;
    const given = (row: readonly number[]): (number | null)[] =>
      row.map((share) => (Number.isNaN(share) ? null : Math.min(1, Math.max(0, share))));
    const rowsOf = (name: string): number[][] =>
      geometry.directions.map((_, direction) => shares[kinds.indexOf(name) * geometry.directions.length + direction]);
    const totalOf = (name: string): number[] =>
      rowsOf(name).reduce((sum, row) => sum.map((x, column) => x + row[column]));
    const byDirection = file.rods?.map(({ name }) => [name, rowsOf(name).map(given)]) ?? [];
    return {
      profile: Object.fromEntries(kinds.map((name) => [name, given(totalOf(name))])),
      ...(byDirection.length > 0 && { profileByDirection: Object.fromEntries(byDirection) }),
    };
  }
}
