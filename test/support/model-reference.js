// Every model against an independent f64 code.

import * as assert from "uvu/assert";
import { levels, spectrum } from "../../src/node/index.ts";
import { close, fixture } from "./check.js";

export function addReferenceTests(test, backend) {
  for (const { model, width, parameters, ...expected } of fixture("model-spectra")) {
    test(`${model} at width ${width}, ${JSON.stringify(parameters)}, on the ${backend}`, async () => {
      const options = { backend, model, width, set: parameters };
      const [point] = (await spectrum(options)).points;
      close(point.freeEnergy, expected.freeEnergy, 1e-11, "φ");
      close(point.scalingDimension, expected.scalingDimension, 1e-9, "X");
      assert.equal(Object.keys(point.occupancy).sort(), Object.keys(expected.occupancy).sort());
      for (const [kind, share] of Object.entries(expected.occupancy)) close(point.occupancy[kind], share, 1e-8, kind);
      for (const [k, ratios] of expected.ratiosByMomentum.entries()) {
        const found = (await levels({ ...options, momentum: `${k}/${width}`, count: ratios.length })).levels;
        for (const [i, ratio] of ratios.entries()) close(found[i]?.ratio, ratio, 1e-9, `level ${i} of momentum ${k}`);
      }
    });
  }
}
