import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as assert from "uvu/assert";

export const BACKENDS = ["cpu", "gpu"];
export const OPERATORS = ["factored", "assembled"];

/** THOROUGH=1 adds the cases that take minutes, most of them on the software adapter. */
export const IS_THOROUGH = Boolean(process.env.THOROUGH);

/** Every `step`th of the cases, counted from the last, or all in a thorough run. */
export function some(cases, step) {
  return cases.filter((_, i) => IS_THOROUGH || (cases.length - 1 - i) % step === 0);
}

export function close(actual, expected, tolerance, what = "value") {
  const good =
    [actual, expected, tolerance].every((x) => typeof x === "number") && Math.abs(actual - expected) <= tolerance;
  assert.ok(good, `${what}: ${actual} is not within ${tolerance} of ${expected}`);
}

/** Unlike `<`, this fails on null. */
export function below(actual, bound, what = "value") {
  assert.ok(typeof actual === "number" && actual <= bound, `${what}: ${actual} is not a number up to ${bound}`);
}

export async function rejects(promise, name, pattern) {
  const error = await promise.then(
    () => assert.unreachable(`expected ${name} ${pattern}`),
    (thrown) => thrown,
  );
  assert.is(error.name, name, error.message);
  assert.match(error.message, pattern);
}

/** Eigenvalues within 1e-12 λ1, densities within 1e-8, and the same sector. */
export function sameSpectrum(actual, expected) {
  const where = JSON.stringify([expected.width, expected.r, expected.zi, expected.ze]);
  for (const field of ["lambda1", "lambda2"])
    close(actual[field], expected[field], 1e-12 * expected.lambda1, `${field} at ${where}`);
  for (const field of ["internalDensity", "endpointDensity"])
    close(actual[field], expected[field], 1e-8, `${field} at ${where}`);
  if (expected.lambda2Sector) assert.is(actual.lambda2Sector, expected.lambda2Sector, `sector at ${where}`);
}

export function fixture(name) {
  return JSON.parse(readFileSync(`test/fixtures/${name}.json`, "utf8"));
}

export function pointOf({ width, r, zi, ze }) {
  return r === undefined ? { width, zi, ze } : { width, r };
}

export function range(first, last) {
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

const folders = [];
process.on("exit", () => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** A new folder, removed when the process ends. */
export function scratch() {
  folders.push(mkdtempSync(join(tmpdir(), "polyrods-")));
  return folders.at(-1);
}
