// Some drivers abort a command buffer and report nothing.

import { test } from "uvu";
import * as assert from "uvu/assert";
import { STUDIES } from "../../src/library/studies.ts";
import { nodePlatform } from "../../src/node/platform.ts";
import { range } from "../support/check.js";
import { tamperedPlatform, withSharedDevice } from "../support/faults.js";

const { spectrum } = STUDIES;

for (const [study, job] of [
  [spectrum, { width: 9, r: 0.6 }],
  [spectrum, { model: "hard-squares", width: 6, set: { z: 3 }, momentum: "1/2", response: "z" }],
]) {
  test(`whichever submit a driver drops in silence, the answer is right: ${JSON.stringify(job)}`, async () => {
    const shared = withSharedDevice(nodePlatform());
    const run = async (dropped) => {
      let submits = 0;
      const drop = (device) => {
        const { queue } = device;
        const submit = (buffers) => (buffers.length && ++submits === dropped) || queue.submit(buffers);
        device.queue = { submit, writeBuffer: queue.writeBuffer.bind(queue) };
      };
      const { points } = await study(tamperedPlatform(drop, { base: shared }), { ...job, backend: "gpu" });
      return { points, submits };
    };
    const sound = await run(0);
    assert.ok(sound.submits > 10);
    for (const dropped of range(1, sound.submits))
      assert.equal((await run(dropped)).points, sound.points, `${dropped}`);
    shared.destroy();
  });
}

test.run();
