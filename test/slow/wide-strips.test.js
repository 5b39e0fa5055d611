import { test } from "uvu";
import * as assert from "uvu/assert";
import { isingLevels, isingLine, spectrum } from "../../src/node/index.ts";
import { BACKENDS, close, IS_THOROUGH, sameSpectrum } from "../support/check.js";

for (const backend of BACKENDS) {
  const width = IS_THOROUGH || backend === "cpu" ? 14 : 13;
  test(`${backend}: the Ising closed form at width ${width}`, async () => {
    const zi = 2.2;
    const [point] = (await spectrum({ backend, width, ...isingLine(zi) })).points;
    const { logEven, logOdd } = isingLevels(width, zi);
    close(Math.log(point.lambda1), logEven, 1e-13);
    close(Math.log(point.lambda2), logOdd, 1e-13);
    close(point.freeEnergy, -logEven / width, 1e-13);
    close(point.correlationLength, 1 / (logEven - logOdd), 1e-9);
  });

  test(`${backend}: a point's digits depend neither on the run nor on its batch`, async () => {
    const together = await spectrum({ backend, width: 9, zi: [0.3, 1, 2], ze: [0.02, 1] });
    const alone = await spectrum({ backend, width: 9, zi: 2, ze: 1 });
    assert.equal(together.points.at(-1), alone.points[0]);
  });
}

test("four assembled points are one batch on the GPU, and agree with the factored form", async () => {
  const grid = { width: IS_THOROUGH ? 12 : 11, r: [0.59, 0.597, 0.603, 0.61] };
  const assembled = await spectrum({ ...grid, backend: "gpu", operator: "assembled" });
  assert.is(assembled.work.batches, 1);
  for (const [i, point] of (await spectrum({ ...grid, backend: "cpu" })).points.entries())
    sameSpectrum(assembled.points[i], point);
});

test.run();
