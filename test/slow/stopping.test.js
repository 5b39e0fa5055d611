// Models that are far too intricate for their time: every command still ends, and a signal still stops it.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { range, scratch } from "../support/check.js";
import { CLI, start, until } from "../support/cli.js";

const crowded = join(scratch(), "crowded.json");
const particles = range(0, 31).map((i) => ({ name: `p${i}`, shape: ["##"], weight: i ? 1 + i / 50 : "z" }));
const contacts = range(0, 31).flatMap((i) =>
  range(i, 31).map((j) => [`p${i} p${j}`, 0.5 + ((37 * i + 11 * j) % 97) / 100]),
);
writeFileSync(
  crowded,
  JSON.stringify({ lattice: "square", parameters: { z: 1 }, particles, contacts: Object.fromEntries(contacts) }),
);
const MODELS = [
  ...["skew-cell", "kagome-trimers", "large-cluster"].map((name) => `test/fixtures/models/${name}.json`),
  crowded,
];

/** Far more than the work may take, and far less than it would if nothing stopped it. */
const PATIENCE = 15_000;

async function outcome({ child, done }) {
  const result = await Promise.race([done, setTimeout(PATIENCE, undefined, { ref: false })]);
  child.kill("SIGKILL");
  assert.ok(result, "it is still running");
  return result;
}

for (const model of MODELS) {
  test(`${model.replace(/.*\//, "")} ends with its seconds, and at a signal`, async () => {
    for (const command of ["bulk", "phases"]) {
      const { code, stderr } = await outcome(start([CLI, command, "--model", model, "--seconds", "1"]));
      assert.ok(code === 0 || /time ran out|fit in the time|no parameter/.test(stderr), stderr);
    }
    const run = start([CLI, "bulk", "--model", model, "--seconds", "600"]);
    await until(() => run.output.stderr);
    run.child.kill();
    const { code, signal } = await outcome(run);
    assert.ok(code === 143 || signal === "SIGTERM");
  });
}

test("a model that fits neither strips nor corners ends by itself, and promises nothing for more effort", async () => {
  const run = start([CLI, "phases", "--model", MODELS[0], "--seconds", "600", "--json"]);
  const { regions, further, cutShort } = JSON.parse((await outcome(run)).stdout);
  assert.equal([regions.map(({ kind }) => kind), further, cutShort], [["unknown"], null, false]);
});

test.run();
