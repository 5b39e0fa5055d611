import { spawnSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { scratch } from "../support/check.js";
import { json, polyrods } from "../support/cli.js";

const table = join(scratch(), "points.csv");
writeFileSync(table, "L,r\n4,0.6\n");

const runTask = (script, task) =>
  spawnSync("bash", ["-c", script], {
    env: { ...process.env, SLURM_ARRAY_TASK_ID: task },
    cwd: scratch(),
    encoding: "utf8",
  });
const files = (store) => readdirSync(store, { recursive: true }).sort();

for (const flags of [
  "--ze 0.05..3:4 -L 3..7",
  "--model src/model/built-in/rods.json --vary zi --set ze=0.5..2:4 --momentum 0 -L 3..6",
]) {
  test(`an array of line ${flags} leaves nothing for the whole line to solve`, async () => {
    const store = join(scratch(), "the store");
    const { stdout, stderr } = await polyrods("slurm line --tasks 5 --backend cpu", flags, ["--store", store]);
    assert.match(stderr, /prints the whole line: polyrods line --store/);
    // The fifth task has no point.
    for (const task of "12345") assert.is(runTask(stdout, task).status, 0, task);
    const before = files(store);
    const [gathered, direct] = [await json("line", flags, ["--store", store]), await json("line", flags)];
    assert.equal([gathered.points, files(store)], [direct.points, before]);
    assert.equal((await json("line --shard 2/3", flags)).points, [direct.points[1]]);
  });
}

test("a task with --gpus fails on a software adapter before it touches the store, and so does the node check", async () => {
  for (const more of [[], ["--backend", "gpu"]]) {
    const store = scratch();
    const { status, stderr } = runTask(
      (await polyrods("slurm --tasks 1 --gpus 1", [table, "--store", store, ...more])).stdout,
      "1",
    );
    assert.equal([status, files(store)], [1, []]);
    assert.match(stderr, /a hardware GPU is required, but .* is a software adapter/);
  }
  assert.is((await polyrods("doctor --require-hardware")).code, 1);
  assert.is((await polyrods("doctor --backend gpu")).code, 0);
});

test("--cpus sets the threads, and an array past Slurm's default size gets a warning", async () => {
  const script = (flags) => polyrods("slurm", [table, "--store", "s"], flags);
  const [most, more] = [await script("--tasks 1000 --cpus 6"), await script("--tasks 1001 --cpus 6 --threads 2")];
  assert.equal([most.stderr, more.code], ["", 0]);
  assert.match(more.stderr, /warning: .*MaxArraySize/);
  assert.equal(
    [most, more].map(({ stdout }) => stdout.match(/--threads \d+/g)),
    [["--threads 6"], ["--threads 2"]],
  );
});

test("a slip in a line is refused before it is queued", async () => {
  for (const [flags, pattern] of [
    ["line", /needs values of ze/],
    ["line --model rectangles --vary zz", /"zz" is not a parameter/],
    [`${table} --vary zi`, /--vary is for a line/],
  ]) {
    const { code, stdout, stderr } = await polyrods("slurm --tasks 2 --store s", flags);
    assert.equal([code, stdout], [2, ""]);
    assert.match(stderr, pattern);
  }
});

test.run();
