// The intervals of scans and the bar of the order parameter, against known answers.

import { test } from "uvu";
import * as assert from "uvu/assert";
import { scan, spectrum } from "../../src/node/index.ts";
import { close, range, some } from "../support/check.js";
import { HELD_OUT, TUNING, yang } from "../support/solved.js";

/** Half the range of each scan, in the logarithm of the parameter. The first is within the drift of the crossings. */
const SPANS = [0.002, 0.03, 0.5];

for (const [name, { exact, widths, ...options }] of some(Object.entries({ ...TUNING, ...HELD_OUT }), 2)) {
  test(`${name}: no sample of a scan is given the phase of the other side`, async () => {
    const [point] = exact;
    const scans = [];
    for (const span of SPANS) {
      const values = range(0, 20).map((i) => point * Math.exp((span * (i - 9.7)) / 10));
      scans.push(await scan({ ...options, widths: widths.slice(1, 3), values, backend: "cpu" }));
    }
    for (const { from, to } of scans.flatMap(({ transitions }) => transitions))
      assert.ok(from < point && point < to, `${from} to ${to}`);
    assert.is(scans.at(-1).transitions.length, 1);
    const resolved = scans.flatMap(({ samples }) => samples.filter(({ phase }) => phase !== "unresolved"));
    const sides = new Set(resolved.map(({ value, phase }) => value > point === (phase === "ordered")));
    assert.is(sides.size, 1);
  });
}

test("along the Ising line, the bar of the order parameter covers Yang's formula", async () => {
  for (const zi of [0.01, 1, 2, 2.3, 2.414, 2.42, 2.45, 2.55, 2.65, 2.75, 2.88, 3.3, 4, 10, 100, 1e4]) {
    const options = { zi, ze: Math.sqrt(zi / 2), widths: range(5, 10), observe: "nematic", backend: "cpu" };
    for (const { width, orderParameter, orderParameterError } of (await spectrum(options)).points)
      close(orderParameter, yang(zi), orderParameterError, `zi = ${zi}, L = ${width}`);
  }
});

test.run();
