// Short vectors of coefficients. They are plain arrays: a typed one costs more to make than the arithmetic done on it.

export type SmallVector = number[];

export interface ComplexVector {
  re: SmallVector;
  im: SmallVector;
}

const blanks: SmallVector[] = [];

export function zeroVector(length: number): SmallVector {
  // Filling an array that has held fractions keeps it one of doubles, and so do its copies.
  if (!blanks[length]) {
    const row: SmallVector = [];
    while (row.length < length) row.push(0.5);
    blanks[length] = row.fill(0);
  }
  return blanks[length].slice();
}

/** |re + i im|, for numbers whose squares are finite. */
export function norm(re: number, im: number): number {
  return im === 0 ? Math.abs(re) : Math.sqrt(re * re + im * im);
}

export function dot(a: SmallVector, b: SmallVector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Takes the span of an orthonormal basis out of x, in place. Twice is enough. */
export function deflate(x: SmallVector, basis: readonly SmallVector[]): void {
  for (let round = 0; round < 2; round++) {
    for (const other of basis) {
      const overlap = dot(x, other);
      for (let i = 0; i < x.length; i++) x[i] -= overlap * other[i];
    }
  }
}

/** In place. */
export function orthonormalised(x: SmallVector, basis: readonly SmallVector[]): SmallVector {
  deflate(x, basis);
  const length = Math.sqrt(dot(x, x)) || 1;
  for (let i = 0; i < x.length; i++) x[i] /= length;
  return x;
}
