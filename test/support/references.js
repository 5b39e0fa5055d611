// Spectra and crossings against independent f64 codes. The CPU's are among the quick tests, and the GPU's among the slow.

import * as assert from "uvu/assert";
import { levels, line, spectrum } from "../../src/node/index.ts";
import { close, fixture, IS_THOROUGH, OPERATORS, pointOf, range, sameSpectrum, some } from "./check.js";

const DEFAULT_BINDING = 128 * 2 ** 20;

export function addReferenceTests(test, backend) {
  const isWhole = IS_THOROUGH || backend === "cpu";
  for (const { model, width, parameters, ...expected } of some(fixture("model-spectra"), isWhole ? 1 : 3)) {
    test(`${model} at width ${width}, ${JSON.stringify(parameters)}, on the ${backend}`, async () => {
      const options = { backend, model, width, set: parameters };
      const [point] = (await spectrum(options)).points;
      close(point.freeEnergy, expected.freeEnergy, 1e-11, "φ");
      close(point.scalingDimension, expected.scalingDimension, 1e-9, "X");
      assert.equal(Object.keys(point.occupancy).sort(), Object.keys(expected.occupancy).sort());
      for (const [kind, share] of Object.entries(expected.occupancy)) close(point.occupancy[kind], share, 1e-8, kind);
      for (const [k, ratios] of expected.ratiosByMomentum.entries()) {
        // A software adapter is slow, and the momenta between these take the same code as 1 does.
        if (backend === "gpu" && k > 1 && k < expected.ratiosByMomentum.length - 1) continue;
        const found = (await levels({ ...options, momentum: `${k}/${width}`, count: ratios.length })).levels;
        for (const [i, ratio] of ratios.entries()) close(found[i]?.ratio, ratio, 1e-9, `level ${i} of momentum ${k}`);
      }
    });
  }

  const files = isWhole ? ["intricate-spectra", "wider-models"] : ["wider-models"];
  for (const { model, width, freeEnergy, ratio } of files.flatMap(fixture)) {
    // A software adapter takes minutes on the million states of the widest.
    if (backend === "gpu" && width > 6) continue;
    test(`the model whose φ is ${freeEnergy}, at width ${width}, on the ${backend}`, async () => {
      const [point] = (await spectrum({ backend, model, width })).points;
      close(point.freeEnergy, freeEnergy, 1e-11, "φ");
      close(Math.exp(-point.gap), ratio, 1e-9, "the ratio");
    });
  }

  for (const operator of OPERATORS) {
    test(`${backend}, ${operator}: the reference spectra, within WebGPU's default limits`, async () => {
      const covered = fixture("spectra").filter(
        (point) => point.width <= (isWhole && (operator === "factored" || "r" in point) ? 12 : 10),
      );
      const result = await spectrum({ backend, operator, points: covered.map(pointOf), bindingLimit: DEFAULT_BINDING });
      assert.is(result.backend.kind, backend);
      for (const [i, expected] of covered.entries()) {
        sameSpectrum(result.points[i], expected);
        assert.ok(result.points[i].residual < 2e-11 && result.points[i].products > 0);
      }
    });
  }

  test(`${backend}: the reference crossings, down to ze = 0.01`, async () => {
    const widest = isWhole ? 10 : 7;
    const reference = fixture("finite-crossings").filter(({ widths }) => widths[1] <= widest);
    const ze = [...new Set(reference.map((own) => own.ze))];
    const { points, failures } = await line({ backend, ze, widths: range(3, widest) });
    assert.equal(failures, []);
    for (const { ze, widths, zi } of reference) {
      close(
        points.find((point) => point.ze === ze).crossings[widths[0] - 3].zi,
        zi,
        1e-9,
        `ze = ${ze}, widths ${widths}`,
      );
    }
  });
}
