// Exact results of the square lattice's Ising model, at the coupling K.

/** ⟨s s′⟩ for nearest neighbours, by Onsager, with the elliptic integral from the arithmetic-geometric mean. */
export function bondAverage(K) {
  const k = (2 * Math.sinh(2 * K)) / Math.cosh(2 * K) ** 2;
  let [a, b] = [1, Math.sqrt(1 - k * k)];
  for (let step = 0; step < 12; step++) [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
  return (1 + (2 * Math.tanh(2 * K) ** 2 - 1) / a) / Math.tanh(2 * K) / 2;
}

/** Per site, from a difference of five points. It is right to 1e-9 where K is 2% or more off the critical one. */
export function heatCapacity(K) {
  const step = 3e-5;
  const across = (steps) => bondAverage(K + steps * step) - bondAverage(K - steps * step);
  return (2 * K * K * (8 * across(1) - across(2))) / (12 * step);
}

/** Yang's. */
export function magnetisation(K) {
  return Math.max(0, 1 - Math.sinh(2 * K) ** -4) ** (1 / 8);
}
