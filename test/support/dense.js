// The transfer matrix as a dense array, straight from the model's definition. It shares no code with the engine.

import { EigenvalueDecomposition, Matrix } from "ml-matrix";

function rings(width) {
  const all = Array.from({ length: 4 ** width }, (_, n) => n.toString(2).padStart(2 * width, "0"));
  return all.filter((ring) => !(ring + ring[0]).includes("11"));
}

/** A site's kind follows from its four edges: 0 empty, 1 internal, 2 endpoint, or undefined if forbidden. */
function kindOf(incoming, outgoing) {
  const edges = incoming + outgoing;
  if (edges === "0000") return 0;
  if (edges === "1001" || edges === "0110") return 1;
  return edges.replaceAll("0", "") === "1" ? 2 : undefined;
}

/** T, and its derivatives z ∂T/∂z for zi and ze. Weights are divided by `scale`. */
export function denseMatrix(point, scale = 1) {
  const weights = ("r" in point ? [0, 1, point.r] : [1, point.zi, point.ze]).map((weight) => weight / scale);
  const states = rings(point.width);
  const [T, internal, endpoint] = [0, 1, 2].map(() => Matrix.zeros(states.length, states.length));
  for (const [column, from] of states.entries()) {
    for (const to of states) {
      const kinds = Array.from({ length: point.width }, (_, j) =>
        kindOf(from.slice(2 * j, 2 * j + 2), to.slice(2 * j, 2 * j + 2)),
      );
      if (kinds.includes(undefined)) continue;
      const row = states.indexOf(to.slice(1) + to[0]);
      const weight = kinds.reduce((product, kind) => product * weights[kind], 1);
      T.set(row, column, weight);
      internal.set(row, column, weight * kinds.filter((kind) => kind === 1).length);
      endpoint.set(row, column, weight * kinds.filter((kind) => kind === 2).length);
    }
  }
  return { states, T, internal, endpoint };
}

/** T with each site weighed by its edges, two in and two out, and its place. x rods come in first and go out last. */
export function weighedMatrix(width, weightOf) {
  const states = rings(width);
  const T = Matrix.zeros(states.length, states.length);
  for (const [column, from] of states.entries()) {
    for (const to of states) {
      let weight = 1;
      for (let j = 0; j < width && weight; j++) {
        const [incoming, outgoing] = [from, to].map((ring) => ring.slice(2 * j, 2 * j + 2));
        const kind = kindOf(incoming, outgoing);
        weight *= kind === undefined ? 0 : weightOf(kind, incoming + outgoing, j);
      }
      T.set(states.indexOf(to.slice(1) + to[0]), column, weight);
    }
  }
  return T;
}

/** λ1 of a primitive matrix, and right × left eigenvector. */
export function perron(T) {
  let power = Matrix.eye(T.rows).mul(T.mean()).add(T);
  for (let squarings = 0; squarings < 24; squarings++) power = power.mmul(power).div(power.max() ** 2);
  const projector = power.div(power.trace());
  return { lambda1: T.mmul(projector).trace(), projector };
}

/** The whole spectrum is searched, without assuming that λ2 is translation-invariant. */
export function denseSpectrum(point) {
  const scale = Math.max(1, point.r ?? 0, point.zi ?? 0, point.ze ?? 0);
  const { states, T, internal, endpoint } = denseMatrix(point, scale);
  const mirror = states.map((ring) => states.indexOf([...ring].reverse().join("")));
  const levels = [];
  for (const [sector, sign] of [
    ["even", 1],
    ["odd", -1],
  ]) {
    const kept = states.map((_, i) => i).filter((i) => (sign > 0 ? i <= mirror[i] : i < mirror[i]));
    const block = kept.map((i) => kept.map((j) => T.get(i, j) + (j === mirror[j] ? 0 : sign * T.get(i, mirror[j]))));
    // A shift keeps the library's QR iteration out of the cycles that a spectrum symmetric about 0 traps it in.
    const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(
      new Matrix(block).add(Matrix.eye(kept.length)),
    );
    levels.push(
      ...realEigenvalues.map((re, i) => ({ value: re - 1, size: Math.hypot(re - 1, imaginaryEigenvalues[i]), sector })),
    );
  }
  const first = levels.filter(({ sector }) => sector === "even").sort((a, b) => b.value - a.value)[0];
  const [second, third] = levels.filter((level) => level !== first).sort((a, b) => b.size - a.size);

  // Within the even sector, powers of T + λ1 tend to right × left eigenvector.
  const shifted = Matrix.eye(states.length).mul(first.value).add(T);
  let power = shifted.selection(mirror, [...states.keys()]).to2DArray();
  power = new Matrix(power).add(shifted);
  for (let squarings = 0; squarings < 22; squarings++) power = power.mmul(power).div(power.max() ** 2);
  const density = (derivative) => derivative.mmul(power).trace() / (point.width * T.mmul(power).trace());
  return {
    ...point,
    lambda1: first.value * scale ** point.width,
    lambda2: second.value * scale ** point.width,
    lambda2Sector: second.sector,
    /** Whether another level is as large as λ2, to within this function's accuracy. */
    tied: second.size - third.size < 1e-13 * first.value,
    internalDensity: density(internal),
    endpointDensity: density(endpoint),
  };
}
