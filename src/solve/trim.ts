// Dropping from a subspace the levels that others have overtaken.

import { Eigenproblem, solve } from "../linalg/dense.js";
import { modulus } from "../linalg/hessenberg.js";
import { applied, dimension, grams, rotated, type SolveContext, type Subspace } from "./subspace.js";

/** Keeps the eigenvalues whose modulus reaches each lane's floor. */
export async function trim(context: SolveContext, subspace: Subspace, floors: number[][]): Promise<void> {
  const { space } = context;
  const { vectors, lanes } = subspace;
  const allStay = lanes.every((own, problem) =>
    own.every(({ values }, lane) => values.every((value) => modulus(value) >= floors[problem][lane])),
  );
  if (allStay) return;
  const kept = lanes.map((own, problem) =>
    own.map(({ values }, lane) => values.filter((value) => modulus(value) >= floors[problem][lane])),
  );
  // The first vectors of a Schur form span an invariant subspace. Any other choice needs a new form.
  const inOrder = kept.map((own, problem) =>
    own.map((values, lane) => values.every((value, j) => value === lanes[problem][lane].values[j])),
  );
  const counts = inOrder.map((own, problem) => (own.includes(false) ? dimension(subspace, problem) : 0));
  const products = counts.some(Boolean) ? applied(context, "product", vectors, counts) : undefined;
  const read =
    products &&
    (await grams(space, [
      [vectors, vectors],
      [vectors, products],
    ]));
  const rows = lanes.map((own, problem) =>
    own.map((each, lane) => {
      const [values, wanted] = [each.values, kept[problem][lane]];
      each.rest.push(...values.filter((value) => !wanted.includes(value)));
      each.values = wanted;
      if (!read || inOrder[problem][lane]) return wanted.map((_, j) => values.map((_, i) => Number(i === j)));
      const [gram, projected] = read(problem, lane, values.length);
      const small = new Eigenproblem(solve(gram, projected));
      each.values = small.values().slice(0, wanted.length);
      return small.schurVectors(each.values);
    }),
  );
  subspace.vectors = rotated(space, vectors, rows);
  space.precise.free([...vectors, ...(products ?? [])]);
}
