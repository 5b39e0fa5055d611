// Runs generated job arrays under a real one-node Slurm on loopback, and compares their stores with plain runs.
// It needs root, and Debian's slurmctld, slurmd, slurm-client and munge. Run it with `npm run test:slurm`.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname } from "node:os";
import { join } from "node:path";
import { close, range, scratch } from "../support/check.js";
import { json, polyrods, until } from "../support/cli.js";

async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

const folder = scratch();
const at = (name) => join(folder, name);
const host = hostname().split(".")[0];
chmodSync(folder, 0o755);
for (const name of ["state", "spool"]) mkdirSync(at(name));
writeFileSync(at("munge.key"), randomBytes(128), { mode: 0o600 });
writeFileSync(
  at("slurm.conf"),
  `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${await freePort()}
SlurmdPort=${await freePort()}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=${at("munge.socket")}
StateSaveLocation=${at("state")}
SlurmdSpoolDir=${at("spool")}
SlurmctldPidFile=${at("slurmctld.pid")}
SlurmdPidFile=${at("slurmd.pid")}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
NodeName=${host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=loopback Nodes=${host} Default=YES State=UP
`,
);

const env = { ...process.env, SLURM_CONF: at("slurm.conf") };
const slurm = (program, ...args) =>
  execFileSync(program, args, { env, cwd: folder, encoding: "utf8", timeout: 300_000 });
const daemons = [];
const daemon = (program, ...args) => daemons.push(spawn(program, args, { env, stdio: "ignore" }));

try {
  const files = ["socket", "key-file", "pid-file", "seed-file"].map(
    (flag) => `--${flag}=${at(`munge.${flag.split("-")[0]}`)}`,
  );
  daemon("munged", "--foreground", "--force", ...files);
  await until(() => existsSync(at("munge.socket")));
  daemon("slurmctld", "-D");
  daemon("slurmd", "-D", "-N", host);
  await until(() => slurm("sinfo", "--noheader", "--format=%t").trim() === "idle");

  const [table, store] = [at("my points.csv"), at("the group's store")];
  writeFileSync(
    table,
    `L;zi;ze\n${range(0, 59)
      .map((i) => `${5 + (i % 9)};${1 + i};0,5\n`)
      .join("")}`,
  );
  const options = "--tasks 4 --partition loopback --time 5 --memory 1G --cpus 1 --backend cpu";
  writeFileSync(at("job.sh"), (await polyrods("slurm", [table, "--store", store], options)).stdout);
  const expected = await json("sweep", [table, "--store", at("plain")], "--backend cpu");
  assert.equal(expected.points.length, 60);

  // The second submission stands for a requeue after the work is done.
  for (const solved of [60, 0]) {
    const job = slurm("sbatch", "--wait", "--parsable", "job.sh").trim();
    const logs = readdirSync(folder).filter((name) => name.startsWith(`polyrods-${job}_`));
    const counts = logs.map((name) => Number(/(\d+) solved/.exec(readFileSync(at(name), "utf8"))[1]));
    assert.deepEqual([counts.length, counts.reduce((sum, count) => sum + count)], [4, solved]);
    assert.deepEqual((await json("collect", [store])).points, (await json("collect", [at("plain")])).points);
  }
  console.log("The job array collects to the same 60 points as a plain sweep, and solves none when run again.");

  const line = "line --model rectangles --vary zi --set ze=0.5..2:8 --widths 6..14:2 --levels 2";
  const lineStore = at("line");
  const records = () =>
    new Map(
      (existsSync(lineStore) ? readdirSync(lineStore, { recursive: true }) : [])
        .filter((name) => /L\d+.[^.]*\.json$/.test(name))
        .map((name) => [name, statSync(join(lineStore, name)).ino]),
    );
  writeFileSync(at("line.sh"), (await polyrods("slurm", line, options, ["--store", lineStore])).stdout);
  let kept = new Map();
  for (const signal of [["--signal=KILL"], []]) {
    const job = slurm("sbatch", "--parsable", "line.sh").trim();
    await until(() => records().size > kept.size + 60);
    slurm("scancel", ...signal, job);
    await until(() => slurm("squeue", "--noheader").trim() === "");
    kept = records();
  }
  slurm("sbatch", "--wait", "line.sh");
  const all = records();
  assert.ok(all.size > kept.size, "the tasks were killed before their end");
  for (const [name, inode] of kept) assert.equal(all.get(name), inode, `${name} was solved again`);
  // A store keeps no eigenvectors, so a resumed search takes other last steps. Its stated errors must cover that.
  const [resumed, plain] = [(await json(line, ["--store", lineStore])).points, (await json(line)).points];
  assert.deepEqual([resumed.length, plain.length], [8, 8]);
  for (const [i, point] of plain.entries()) {
    assert.deepEqual([resumed[i].warnings, resumed[i].crossings.length], [point.warnings, 4]);
    for (const [k, { value, error }] of point.crossings.entries())
      close(resumed[i].crossings[k].value, value, error + resumed[i].crossings[k].error, `crossing ${k} of point ${i}`);
    for (const name of ["critical", "centralCharge", "eta", "nu"]) {
      const { value, error } = point[name];
      if (error === null) assert.equal(resumed[i][name].error, null);
      else close(resumed[i][name].value, value, error / 1000, `${name} of point ${i}`);
    }
  }
  assert.deepEqual(records(), all);
  console.log(
    `A line, killed twice with ${kept.size} of ${all.size} records, resumes to a plain run's result within its errors.`,
  );
} finally {
  for (const each of daemons.reverse()) {
    if (each.kill()) await new Promise((resolve) => each.on("close", resolve));
  }
}
