// Some drivers abort a command buffer and report nothing.

import { test } from "uvu";
import * as assert from "uvu/assert";
import { STUDIES } from "../../src/library/studies.ts";
import { nodePlatform } from "../../src/node/platform.ts";
import { range, some } from "../support/check.js";
import { tamperedPlatform, withSharedDevice } from "../support/faults.js";

const { spectrum } = STUDIES;

/** Records the commands, and in the end passes on all but the last two dispatches. */
function withoutLastDispatches(encoder) {
  const commands = [];
  let pass;
  const later = (name, target) => [name, (...args) => commands.push({ name, run: () => target()[name](...args) })];
  const recorder = Object.fromEntries(
    ["setPipeline", "setBindGroup", "dispatchWorkgroups", "end"].map((name) => later(name, () => pass)),
  );
  return {
    ...Object.fromEntries([later("copyBufferToBuffer", () => encoder)]),
    beginComputePass() {
      commands.push({
        run() {
          pass = encoder.beginComputePass();
        },
      });
      return recorder;
    },
    finish() {
      const lost = commands.filter(({ name }) => name === "dispatchWorkgroups").slice(-2);
      for (const command of commands) if (!lost.includes(command)) command.run();
      return encoder.finish();
    },
  };
}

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
    for (const dropped of some(range(1, sound.submits), job.model ? 5 : 1))
      assert.equal((await run(dropped)).points, sound.points, `${dropped}`);
    shared.destroy();
  });
}

test("a submit that a driver aborts just before its end is noticed", async () => {
  const shared = withSharedDevice(nodePlatform());
  const run = async (aborted) => {
    let encoders = 0;
    const abort = (device) => {
      const create = device.createCommandEncoder;
      device.createCommandEncoder = () => (++encoders === aborted ? withoutLastDispatches(create()) : create());
    };
    const notices = [];
    const options = { width: 9, r: 0.6, backend: "gpu", onNotice: (notice) => notices.push(notice) };
    const { points } = await spectrum(tamperedPlatform(abort, { base: shared }), options);
    return { points, encoders, notices };
  };
  const sound = await run(0);
  for (const aborted of range(1, sound.encoders).filter((submit) => submit % 4 === 1)) {
    const { points, notices } = await run(aborted);
    assert.equal(points, sound.points, `${aborted}`);
    assert.match(notices.join(), /dropped some of its work/);
  }
  shared.destroy();
});

test.run();
