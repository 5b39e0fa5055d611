// What a batch system or a container allows this process, which may be far less than the machine has.
//
// Slurm limits a job's cgroup and runs the process in a child of it, and Node looks at that child alone.

import { readFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { posix } from "node:path";

export interface Surroundings {
  /** Empty if the file cannot be read. */
  read(path: string): string;
  env: Record<string, string | undefined>;
  memory: number;
  cores: number;
}

export interface Limit {
  value: number;
  source: string;
}

export interface Allowance {
  /** In bytes. */
  memory: Limit;
  cores: Limit;
  /** Of `ulimit -v`, in bytes. Infinity if there is none. */
  addressSpace: number;
}

const MEBIBYTE = 2 ** 20;

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

function surroundings(): Surroundings {
  return { read: readOrEmpty, env: process.env, memory: totalmem(), cores: availableParallelism() };
}

/** The folders of the process's cgroups and all their ancestors, in version 2 and in this controller's version 1. */
function cgroupFolders({ read }: Surroundings, controller: string): string[] {
  const mounts = Array.from(
    read("/proc/self/mountinfo").matchAll(/^(?:\S+ ){3}(\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$/gm),
    ([, root, point, type, options]) => ({ root, point, controllers: type === "cgroup2" ? [""] : options.split(",") }),
  );
  const folders = new Set<string>();
  for (const [, names, path] of read("/proc/self/cgroup").matchAll(/^\d+:([^:]*):(.*)$/gm)) {
    const own = names && controller;
    if (!names.split(",").includes(own)) continue;
    const usual = [own, names].map((name) => ({ root: "/", point: posix.join("/sys/fs/cgroup", name) }));
    for (const { root, point } of [...mounts.filter(({ controllers }) => controllers.includes(own)), ...usual]) {
      // A container may see only a subtree, whose top is then the nearest ancestor that it can read.
      const steps = posix.relative(root, path).split("/");
      for (let depth = steps.includes("..") ? 0 : steps.length; depth >= 0; depth--)
        folders.add(posix.join(point, ...steps.slice(0, depth)));
    }
  }
  return [...folders];
}

/** "max", −1, 0 and a missing file all mean that there is no limit. */
function least(limits: readonly Limit[]): Limit {
  return limits.reduce((best, limit) => (limit.value > 0 && limit.value < best.value ? limit : best));
}

function memoryLimit(around: Surroundings): Limit {
  const { read, env, memory } = around;
  const fromCgroups = cgroupFolders(around, "memory").flatMap((folder) =>
    [
      ...["max", "high", "limit_in_bytes"].map((name) => read(`${folder}/memory.${name}`)),
      /^hierarchical_memory_limit (\d+)/m.exec(read(`${folder}/memory.stat`))?.[1],
    ].map((text) => ({ value: Number(text), source: `the cgroup ${folder}` })),
  );
  const cpus = env.SLURM_CPUS_ON_NODE ?? env.SLURM_JOB_CPUS_PER_NODE ?? env.SLURM_CPUS_PER_TASK;
  const counts = { SLURM_MEM_PER_NODE: "1", SLURM_MEM_PER_CPU: cpus, SLURM_MEM_PER_GPU: env.SLURM_GPUS_ON_NODE };
  const fromSlurm = Object.entries(counts).map(([source, count = "1"]) => ({
    value: MEBIBYTE * Number(env[source]) * Number.parseInt(count, 10),
    source,
  }));
  return least([{ value: memory, source: "the machine" }, ...fromCgroups, ...fromSlurm]);
}

function coreLimit(around: Surroundings): Limit {
  const { read, env, cores } = around;
  const fromCgroups = cgroupFolders(around, "cpu").map((folder) => {
    const text =
      read(`${folder}/cpu.max`) || `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`;
    const [quota, period] = text.trim().split(/\s+/).map(Number);
    // Threads wait for each other, so one that is throttled holds up all.
    return { value: quota > 0 ? Math.max(1, Math.floor(quota / period)) : 0, source: `the cgroup ${folder}` };
  });
  const fromSlurm = ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"].map((source) => ({
    value: Math.floor(Number(env[source])),
    source,
  }));
  return least([{ value: cores, source: "the machine" }, ...fromCgroups, ...fromSlurm]);
}

export function addressSpaceLimit(read: Surroundings["read"] = readOrEmpty): number {
  return Number(/^Max address space +(\d+)/m.exec(read("/proc/self/limits"))?.[1] ?? Infinity);
}

export function allowance(around: Surroundings = surroundings()): Allowance {
  return { memory: memoryLimit(around), cores: coreLimit(around), addressSpace: addressSpaceLimit(around.read) };
}
