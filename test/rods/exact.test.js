import { EigenvalueDecomposition } from "ml-matrix";
import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  betheCritical,
  betheFullPacking,
  endlessRodSpectrum,
  isingLevels,
  isingLine,
  matrixSize,
} from "../../src/library/exports.ts";
import { close } from "../support/check.js";
import { denseMatrix, denseSpectrum } from "../support/dense.js";

test("counting gives every number of the paper's Table I", () => {
  const states = [18, 47, 123, 322, 843, 2207, 5778, 15127, 39603, 103682];
  const general = [217, 1202, 6850, 39525, 229330, 1333922, 7767577, 45254202];
  const full = [114, 481, 2099, 9332, 41939, 189665, 860874, 3915689, 17832219, 81265636];
  assert.equal(
    states.map((_, i) => matrixSize(i + 3).states),
    states,
  );
  assert.equal(
    general.map((_, i) => matrixSize(i + 3).storage),
    general,
  );
  assert.equal(
    full.map((_, i) => matrixSize(i + 3, true).storage),
    full,
  );
  close(matrixSize(10).fraction, 0.1977, 5e-5);
  assert.is(matrixSize(20).states, 228_826_127);
});

test("the Ising closed form gives the dense matrix's eigenvalues on both sides of the transition", () => {
  for (const zi of [1, 3.5]) {
    const { lambda1, lambda2 } = denseSpectrum({ width: 4, ...isingLine(zi) });
    const { logEven, logOdd } = isingLevels(4, zi);
    close(logEven, Math.log(lambda1), 1e-13);
    close(logOdd, Math.log(lambda2), 1e-13);
  }
});

test("the ze = 0 spectrum is that of the dense matrix", () => {
  const { T } = denseMatrix({ width: 3, zi: 1.5, ze: 0 });
  // T permutes the states that it does not kill, so its singular values are the moduli of its eigenvalues.
  const moduli = new EigenvalueDecomposition(T.transpose().mmul(T)).realEigenvalues
    .filter((square) => square > 1e-9)
    .map(Math.sqrt);
  const expected = endlessRodSpectrum(3, 1.5).flatMap(({ modulus, multiplicity }) => Array(multiplicity).fill(modulus));
  assert.is(moduli.length, expected.length);
  for (const [i, modulus] of moduli.sort((a, b) => a - b).entries()) close(modulus, expected[i], 1e-12);
});

test("the Bethe recursion orders just above the Bethe line, and not below it", () => {
  const anisotropy = (zi, ze) => {
    let [x, y] = [0.5, 0.4];
    const step = (own, other) => (ze + zi * own) / (1 + ze * (own + 2 * other) + zi * other ** 2);
    for (let i = 0; i < 50_000; i++) [x, y] = [(x + step(x, y)) / 2, (y + step(y, x)) / 2];
    return Math.abs(x - y);
  };
  for (const ze of [0.1, 1, 3]) {
    assert.ok(anisotropy(0.995 * betheCritical(ze).zi, ze) < 1e-9);
    assert.ok(anisotropy(1.005 * betheCritical(ze).zi, ze) > 1e-2);
  }
});

test("the Bethe line passes its known points", () => {
  close(betheCritical(Math.sqrt(0.75)).zi, 1.5, 1e-13);
  close(betheFullPacking().r, 1.08204, 1e-5);
  close(betheFullPacking().meanRodLength, 2.61803, 1e-5);
  close(betheCritical(1e9).density, 1, 1e-8);
});

test.run();
