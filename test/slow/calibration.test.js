// Error bars against known answers.

import { test } from "uvu";
import * as assert from "uvu/assert";
import { critical, line } from "../../src/node/index.ts";
import { below, close, range } from "../support/check.js";
import { HELD_OUT, TUNING } from "../support/solved.js";

const QUANTITIES = ["critical", "centralCharge", "eta", "nu"];
/** On the few widths of these tests. All other quantities must have a bar. */
const WITHOUT_BARS = {
  "Potts 4": ["eta", "nu"],
  "triangular Potts 4": ["eta", "nu"],
  "Ashkin–Teller 0.1": ["eta", "nu"],
  "Ashkin–Teller 0.2": ["eta", "nu"],
  "packed rods": ["centralCharge", "eta", "nu"],
  "anisotropic Ising": ["centralCharge", "eta", "nu"],
  "triangular Potts 3": ["nu"],
  "honeycomb Potts 3": ["nu"],
};

for (const [name, solved] of Object.entries({ ...TUNING, ...HELD_OUT })) {
  test(`${name}: every bar covers the known value, from a bracket that the search finds`, async () => {
    const { exact: _, widths, ...options } = solved;
    const result = await critical({
      ...options,
      widths: widths.slice(0, /Potts 4|Teller/.test(name) ? 5 : 6),
      backend: "cpu",
    });
    below(result.critical.error, 0.1 * solved.exact[0], `the bar (${result.warnings})`);
    const bare = QUANTITIES.filter((quantity) => result[quantity].error === null);
    assert.equal(bare, WITHOUT_BARS[name] ?? []);
    assert.ok(bare.length === 0 || result.warnings.length > 0);
    for (const [i, quantity] of QUANTITIES.entries())
      if (!bare.includes(quantity)) close(result[quantity].value, solved.exact[i], result[quantity].error, quantity);
  });
}

test("all along the line, the bars cover the Ising exponents and the zi of wider strips", async () => {
  const ze = [0.01, 0.03, 0.1, 0.165, 0.205, 0.25, 0.3, 0.4, 0.5, 2, 10];
  const wide = (await line({ backend: "cpu", ze, widths: range(3, 14) })).points;
  for (const widest of [8, 10, 11, 12]) {
    for (const [i, point] of (await line({ backend: "cpu", ze, widths: range(3, widest) })).points.entries()) {
      for (const [name, truth] of Object.entries({
        centralCharge: 0.5,
        eta: 0.25,
        nu: 1,
        critical: wide[i].critical.value,
      })) {
        close(point[name].value, truth, point[name].error, `${name} at ze = ${point.ze}, widths to ${widest}`);
      }
    }
  }
});

test.run();
