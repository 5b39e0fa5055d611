// What earlier releases printed and stored must hold in this one.

import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { critical, spectrum } from "../../src/node/index.ts";
import { close, fixture, scratch } from "../support/check.js";
import { json } from "../support/command.js";

/** Fields that say how a result was made, words for people, and what a seed draws. Only their type must stay. */
const INCIDENTAL =
  /\.(products|residual|batches|version|warnings\.\d+|backend\.name|gapError|(first|second|nematicSusceptibility)Error|(crossings|levels)\.\d+\.error|(rods|pieces)\.0\..*)$/;

function holds(found, expected, path, parent) {
  // A limit without a bar has no value either.
  if (expected?.error === null && Object.keys(expected).length === 2)
    assert.equal(found, { value: null, error: null }, path);
  else if (typeof expected === "object" && expected !== null) {
    const isDrawn = /\.(rods|pieces)(\.0\.cells)?$/.test(path);
    if (Array.isArray(expected) && !isDrawn) assert.ok(path === ".warnings" || found.length === expected.length, path);
    for (const key of isDrawn ? ["0"] : Object.keys(expected))
      holds(found[key], expected[key], `${path}.${key}`, expected);
  } else if (INCIDENTAL.test(path)) assert.is(typeof found, typeof expected, path);
  else if (typeof expected !== "number") assert.is(found, expected, path);
  else {
    // A fit magnifies the last digits of its terms. Its value is held to a share of its bar, and so is the bar.
    const fromFit = /\.(value|error)$/.test(path) && parent.error && !parent.widths ? parent.error / 4 : 0;
    const relative = /\.nu\b|paperAnalysis/.test(path) ? 1e-6 : 1e-8;
    close(found, expected, Math.max(fromFit, relative * Math.abs(expected), 1e-12), path);
  }
}

/** Its crossings turn round. Then there are no exponents and no class. */
const TURNING = /^critical --model triangular-rods/;

function withoutExponentBars(result) {
  const none = { value: null, error: null };
  return { ...result, centralCharge: none, eta: none, nu: none, classes: [] };
}

for (const { release, command, json: given } of fixture("released-output")) {
  test(`${command} gives what ${release} gave`, async () => {
    const expected = TURNING.test(command) ? withoutExponentBars(given) : given;
    holds(await json(command, command.startsWith("matrix") ? [] : "--backend cpu"), expected, "");
  });
}

function copyOf(name) {
  const store = scratch();
  cpSync(`test/fixtures/${name}`, store, { recursive: true });
  return store;
}

const filesIn = (store) => readdirSync(store, { recursive: true }).sort();

test("the searches that an earlier release stored are not solved again", async () => {
  const store = copyOf("store-v1-crossings");
  for (const options of [{ widths: [3, 4, 5] }, { model: "hard-squares", widths: [4, 6, 8], between: [3, 5] }]) {
    const [reused, fresh] = [
      await critical({ ...options, store, backend: "cpu" }),
      await critical({ ...options, backend: "cpu" }),
    ];
    assert.equal(filesIn(store), filesIn("test/fixtures/store-v1-crossings"));
    holds(reused.crossings, fresh.crossings, ".crossings");
  }
});

test("a record at extreme weights that was never vetted is solved again, and corrected", async () => {
  const store = copyOf("store-v1-cold");
  const model = JSON.parse(
    readFileSync(
      join(
        store,
        filesIn(store).find((name) => name.endsWith("model.json")),
      ),
    ),
  );
  for (const solved of [1, 0]) {
    const { points, work } = await spectrum({ model, width: 6, store, backend: "cpu" });
    assert.is(work.solved, solved);
    close(points[0].freeEnergy, -3.880000000421472, 1e-12);
  }
});

test.run();
