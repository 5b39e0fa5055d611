import { test } from "uvu";
import * as assert from "uvu/assert";
import { line, scan } from "../../src/node/index.ts";
import { below, range } from "../support/check.js";

test("the line is re-entrant, lies above the Bethe line, and warns where rods outgrow the strip", async () => {
  const [small, dip, large] = (await line({ backend: "cpu", ze: [0.01, 0.05, 1] })).points;
  below(dip.critical.error, 1 - dip.critical.value);
  below(dip.critical.value, small.critical.value);
  for (const point of [small, dip, large]) assert.ok(point.critical.value > point.bethe.zi);
  assert.match(small.warnings[0], /longer than the widest strip/);
  assert.equal(large.warnings, []);
});

test("a scan finds one transition, and takes neither rounding nor the dimer limit for a second", async () => {
  const full = await scan({ backend: "cpu", widths: [6, 7] });
  assert.is(full.transitions.length, 1);
  assert.ok(full.transitions[0].from < 0.6 && full.transitions[0].to > 0.601);
  assert.equal([full.samples[0].phase, full.samples.at(-1).phase], ["unresolved", "dimer-like"]);
  const noisy = await scan({ backend: "cpu", widths: [6, 7], ze: 0.01, values: range(45, 100).map((i) => i / 50) });
  // The transition is at 0.98087, and the samples next to it are within the drift of the crossings.
  assert.equal(noisy.transitions, [{ from: 0.96, to: 1.04 }]);
});

test.run();
