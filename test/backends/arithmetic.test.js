// The integer f64 of the shaders, against exact arithmetic.

import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { findAdapter } from "../../src/backends/webgpu/adapter.ts";
import { Device } from "../../src/backends/webgpu/device.ts";
import { cover, inBoth } from "../../src/backends/webgpu/kernel.ts";
import { Workspace } from "../../src/backends/webgpu/workspace.ts";
import { nodePlatform } from "../../src/node/platform.ts";

const TERMS = 6;
const platform = nodePlatform();
const device = await Device.open(await findAdapter(platform.gpu), platform);

/** Runs `body` on each case, whose numbers are x(0), x(1) and so on. Two cases share an element. */
async function onDevice(body, cases) {
  const code = `
    struct Sizes {
      x: u32,
    }
    @group(0) @binding(0) var<uniform> size: Sizes;
    @group(0) @binding(1) var<storage, read_write> output: array<Element>;
    @group(0) @binding(2) var<storage, read> input: array<Element>;
    var<private> own: u32;
    fn x(i: u32) -> Element { return input[i * size.x + own]; }
    fn result() -> Element { ${body} }
    @compute @workgroup_size(GROUP) fn main(@builtin(global_invocation_id) id: vec3u) {
      own = id.x;
      if (own < size.x) { output[own] = result(); }
    }`;
  const work = new Workspace(device);
  const [output, input] = [
    work.zeros(8 * cases.length),
    work.holding(Float64Array.from(cases[0].flatMap((_, i) => cases.map((own) => own[i])))),
  ];
  work.run(inBoth("test", 1, code).f64, { output, input }, { x: cases.length / 2 }, cover(cases.length / 2));
  return new Float64Array(await device.read(output, 0, 8 * cases.length));
}

/** In units of 2^−1074. */
function exact(x) {
  const [bits] = new BigUint64Array(Float64Array.of(x).buffer);
  const field = (bits >> 52n) & 0x7ffn;
  return field === 0n ? 0n : (bits >> 63n ? -1n : 1n) * (((bits & (2n ** 52n - 1n)) | (2n ** 52n)) << (field - 1n));
}

const abs = (x) => (x < 0n ? -x : x);
const mantissa = fc.oneof(
  fc.bigInt(0n, 2n ** 52n - 1n).map((bits) => 1 + Number(bits) / 2 ** 52),
  fc.constantFrom(0, 1, 2 - 2 ** -52, 1 + 2 ** -52, 1.5),
);
const number = (reach) =>
  fc
    .tuple(mantissa, fc.integer({ min: -reach, max: reach }), fc.constantFrom(1, -1))
    .map(([m, e, sign]) => sign * m * 2 ** e);
const draw = (arbitrary) => fc.sample(arbitrary, { seed: 53, numRuns: 4000, unbiased: true });

test("a sum of products is rounded once, from 58 bits, at any range of weights and under cancellation", async () => {
  const lists = [1, 40, 500, 1000].flatMap((reach) =>
    draw(fc.array(number(reach), { minLength: 2 * TERMS, maxLength: 2 * TERMS })),
  );
  const cancelling = lists
    .slice(0, 4000)
    .map(([a, b, c]) => [a, b, -a, b * (1 + 2 ** -30), c, 2 ** -40, 0, 0, 0, 1e300, 1e300, 0]);
  const cases = [...lists, ...cancelling];
  const body = `var sum = nothing();
    for (var i = 0u; i < ${TERMS}u; i++) { sum = plusProduct(sum, x(2u * i), x(2u * i + 1u)); }
    return rounded(sum);`;
  const found = await onDevice(body, cases);
  for (const [i, own] of cases.entries()) {
    const terms = Array.from({ length: TERMS }, (_, k) => exact(own[2 * k]) * exact(own[2 * k + 1]));
    const sum = terms.reduce((a, b) => a + b);
    const slack = (BigInt(TERMS) * terms.reduce((a, b) => a + abs(b), 0n)) >> 58n;
    const value = exact(found[i]) << 1074n;
    const overflows = abs(found[i]) === Infinity && abs(sum) + slack >= exact(Number.MAX_VALUE) << 1074n;
    const underflows = found[i] === 0 && abs(sum) - slack < exact(2 ** -1022) << 1074n;
    assert.ok(overflows || underflows || abs(value - sum) <= slack + (abs(value) >> 53n), `${own} gives ${found[i]}`);
  }
});

test("rounding is unbiased, and nearly always that of IEEE 754", async () => {
  const cases = draw(fc.tuple(number(30), number(30))).map((own) => own.map(Math.abs));
  const found = await onDevice("return times(x(0), x(1));", cases);
  const [high, low] = [1, -1].map((sign) => cases.filter(([a, b], i) => sign * (found[i] - a * b) > 0).length);
  assert.ok(high + low < 0.01 * cases.length && Math.abs(high - low) < 12, `${high} too high and ${low} too low`);
});

test("f32 comes and goes as in JavaScript, and an inverse root is good to the last bit or two", async () => {
  const cases = draw(fc.tuple(number(120)));
  const singles = await onDevice("return fromSingle(toSingle(x(0)));", cases);
  for (const [i, [x]] of cases.entries()) assert.ok(singles[i] === Math.fround(x), `${x}`);
  const squares = draw(fc.tuple(number(900))).map(([x]) => [Math.abs(x) || 3]);
  const roots = await onDevice("return inverseRoot(x(0));", squares);
  for (const [i, [x]] of squares.entries()) assert.ok(Math.abs(roots[i] * Math.sqrt(x) - 1) < 5e-16, `${x}`);
});

test.after(() => device.destroy());
test.run();
