// Extrapolation of a sequence in the width to infinite width, with an error bar.
//
// The last m terms fix y(x) = y∞ + Σ a_p x^(−p) with m − 1 consecutive powers p. One such fit says nothing about its own
// error, so each is compared with its neighbours: the fits of up to two orders less, and the fits that end one width
// earlier. The bar is a multiple of the largest disagreement, and the order with the smallest bar is the answer.

export interface Term {
  x: number;
  y: number;
  /** A bound on the numerical error of y. */
  noise: number;
}

/** `error` is null where too few widths were solved to estimate one. */
export interface Estimate {
  value: number;
  error: number | null;
}

const MOST_TERMS = 9;
/** Calibrated where the answers are known: see docs/method.md. */
const SAFETY = 2;

/** The fit through all `terms`, at `x`. It is linear in the y, which gives the growth of their noise too. */
export function interpolate(
  terms: readonly Term[],
  firstPower: number,
  x: number = Infinity,
): { value: number; noise: number } {
  // With t = 1/x, (y − y∞) / t^p is a polynomial of degree m − 2, so its divided difference of order m − 1 vanishes.
  const t = terms.map((term) => 1 / term.x);
  const divided = t.map((own, i) =>
    t.reduce((product, other, j) => (i === j ? product : product / (own - other)), own ** -firstPower),
  );
  const total = divided.reduce((sum, weight) => sum + weight);
  const toLimit = divided.map((weight) => weight / total);
  const lagrange = t.map((own, i) =>
    t.reduce(
      (product, other, j) => (i === j ? product : (product * (1 / x - other)) / (own - other)),
      (x * own) ** -firstPower,
    ),
  );
  const rest = 1 - lagrange.reduce((sum, weight) => sum + weight);
  const weights = lagrange.map((weight, i) => weight + rest * toLimit[i]);
  const last = terms[terms.length - 1].y;
  return {
    value: last + terms.reduce((sum, { y }, i) => sum + weights[i] * (y - last), 0),
    noise: Math.hypot(...terms.map(({ noise }, i) => weights[i] * noise)),
  };
}

export function extrapolate(terms: readonly Term[], firstPower: number): Estimate {
  const count = terms.length;
  const fit = (order: number, end: number): number => interpolate(terms.slice(end - order, end), firstPower).value;
  let best: Estimate = { value: fit(Math.min(2, count), count), error: null };
  for (let order = 3; order <= Math.min(count, MOST_TERMS); order++) {
    const { value, noise } = interpolate(terms.slice(-order), firstPower);
    const neighbours = [order - 2, order - 1].flatMap((lower) => [fit(lower, count), fit(lower, count - 1)]);
    if (order < count) neighbours.push(fit(order, count - 1), fit(order + 1, count));
    const error = SAFETY * Math.max(...neighbours.map((other) => Math.abs(other - value))) + noise;
    if (best.error === null || error < best.error) best = { value, error };
  }
  return best;
}
