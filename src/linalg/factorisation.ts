// The small side of an Arnoldi factorisation A V = V H + β v eᵀ, for one lane of one problem.

import { schurVectors } from "./dense.js";
import { eigenvector } from "./eigenvector.js";
import { applyShifts, type Complex, eigenvalues, largestEntry, type Matrix, modulus, zeros } from "./hessenberg.js";
import { type ComplexVector, norm, type SmallVector } from "./small-vectors.js";

/** An approximate eigenpair. Its vector is worked out when first asked for. */
export class RitzPair implements Complex {
  readonly re: number;
  readonly im: number;
  readonly modulus: number;
  private known: ComplexVector | undefined;

  constructor(
    value: Complex,
    private readonly h: Matrix,
    private readonly order: number,
  ) {
    this.re = value.re;
    this.im = value.im;
    this.modulus = modulus(value);
  }

  /** The unit Ritz vector x, as a combination of the basis. */
  get vector(): ComplexVector {
    this.known ??= eigenvector(this.h, this.order, this);
    return this.known;
  }

  /** ‖A x − θ x‖. */
  get residual(): number {
    const last = this.order - 1;
    const { re, im } = this.vector;
    return Math.abs(this.h[this.order][last]) * norm(re[last], im[last]);
  }
}

/** The nearest point of a circle round 0. */
function onCircle(value: Complex, radius: number): Complex {
  const size = modulus(value);
  return size ? { re: (radius * value.re) / size, im: (radius * value.im) / size } : { re: radius, im: 0 };
}

export class Factorisation {
  private h: Matrix = [];
  private order = 0;
  /** Set once the basis spans an invariant subspace. Its Ritz pairs are then exact, and it grows no further. */
  private closed = false;
  /** The Ritz values that restarts have filtered out, with both of each conjugate pair. */
  private readonly shifts: Complex[] = [];
  /** By falling modulus. They are good until the next `extend` or `restart`. */
  pairs: RitzPair[] = [];

  /** Takes in the columns up to `steps`; `entry(column, row)` reads what the space recorded. */
  extend(steps: number, entry: (column: number, row: number) => number): void {
    if (this.h.length <= steps) {
      const old = this.h;
      this.h = zeros(steps + 1, steps);
      for (const [i, row] of old.entries()) for (let j = 0; j < row.length; j++) this.h[i][j] = row[j];
    }
    for (; this.order < steps && !this.closed; this.order++) {
      const column = this.order;
      for (let row = 0; row <= column + 1; row++) this.h[row][column] = entry(column, row);
      this.closed = this.h[column + 1][column] === 0;
    }
    this.pairs = eigenvalues(this.h, this.order).map((value) => new RitzPair(value, this.h, this.order));
  }

  /** A lower bound on ‖A‖. */
  get norm(): number {
    return largestEntry(this.h, this.order);
  }

  /** The real part of a Ritz vector and, unless that is all, its imaginary part, as combinations of the basis V. */
  ritzVector(pair: RitzPair): SmallVector[] {
    const { re, im } = pair.vector;
    return pair.im === 0 ? [re] : [re, im];
  }

  /** As rows of coefficients of the basis V. */
  schurVectors(pairs: readonly RitzPair[]): SmallVector[] {
    if (pairs.length === 1 && pairs[0].im === 0) return [pairs[0].vector.re];
    return schurVectors(this.h, this.order, pairs);
  }

  /**
   * A bound on the share that the start vector can have of any eigenvector whose eigenvalue z lies outside a circle,
   * which must enclose the Ritz values. The next basis vector has that share times Π (z − θ) / Π β, and has length 1.
   * The product is least on the circle, near one of the θ.
   */
  hiddenShare(radius: number): number {
    const { h, pairs } = this;
    const shares = pairs.map((pair) => {
      const { re, im } = onCircle(pair, radius);
      return pairs.reduce((share, other, i) => (share * Math.abs(h[i + 1][i])) / norm(re - other.re, im - other.im), 1);
    });
    return Math.max(...shares);
  }

  /**
   * The same, over the share that the start vector has of a converged pair's eigenvector. The circle leaves the `found` pairs
   * outside. The Ritz vector is p(A) times the start, where p has the other Ritz values and the shifts for its roots, and it
   * holds at most residual / |z − θ| of an eigenvector at z.
   */
  relativeShare(pair: RitzPair, found: readonly RitzPair[], radius: number): number {
    const roots = [...this.pairs.filter((other) => other !== pair), ...this.shifts];
    const distance = (a: Complex, b: Complex): number => norm(a.re - b.re, a.im - b.im);
    const shares = roots
      .filter((root) => !found.includes(root as RitzPair))
      .map((root) => onCircle(root, radius))
      .map((z) =>
        roots.reduce(
          (share, root) => (share * distance(pair, root)) / distance(z, root),
          pair.residual / distance(z, pair),
        ),
      );
    return Math.max(0, ...shares);
  }

  /**
   * Sorensen's implicit restart: QR steps with the smaller Ritz values as shifts filter them out, and `keep` columns
   * remain. Returns the new basis, and the vector that continues it, as rows of coefficients of the `sources` old ones.
   */
  restart(keep: number, sources: number): Matrix {
    const { h, order, pairs } = this;
    const basis = zeros(keep + 1, sources);
    if (order <= keep) {
      for (let i = 0; i < order; i++) basis[i][i] = 1;
      return basis;
    }
    // A conjugate pair that straddles the cut is spared.
    const unwanted = pairs.slice(keep);
    const shifts = unwanted.filter(
      ({ re, im }) => im === 0 || (im > 0 && unwanted.some((other) => other.re === re && other.im === -im)),
    );
    for (const { re, im } of shifts) this.shifts.push({ re, im }, ...(im ? [{ re, im: -im }] : []));
    const beta = h[order][order - 1];
    const q = applyShifts(h, order, shifts);
    const inside = h[keep][keep - 1];
    const outside = beta * q[order - 1][keep - 1];
    const length = norm(inside, outside);
    this.closed = length === 0;
    for (let i = 0; i < order; i++) {
      for (let j = 0; j < keep; j++) basis[j][i] = q[i][j];
      if (!this.closed) basis[keep][i] = (q[i][keep] * inside) / length;
    }
    if (!this.closed) basis[keep][order] = outside / length;
    for (const [i, row] of h.entries()) row.fill(0, i > keep ? 0 : keep);
    h[keep][keep - 1] = length;
    this.order = keep;
    return basis;
  }
}
