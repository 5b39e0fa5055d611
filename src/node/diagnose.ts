// Likely reasons why a machine shows no hardware adapter, with their cures.

import { existsSync } from "node:fs";
import { vulkanDrivers } from "./vulkan.js";

export interface Symptoms {
  system: NodeJS.Platform;
  env: Record<string, string | undefined>;
  drivers: string[];
  exists(path: string): boolean;
}

function observed(): Symptoms {
  return { system: process.platform, env: process.env, drivers: vulkanDrivers(), exists: existsSync };
}

function nvidiaAdvice({ env, drivers, exists }: Symptoms): string[] {
  if ([env.CUDA_VISIBLE_DEVICES, env.NVIDIA_VISIBLE_DEVICES].some((devices) => devices?.includes("MIG-"))) {
    return ["This job has a MIG slice of an NVIDIA card, and MIG has no Vulkan. Ask for a whole GPU."];
  }
  if (env.APPTAINER_CONTAINER || env.SINGULARITY_CONTAINER) {
    return [
      "Apptainer's --nv can leave out the Vulkan driver file. Bind the host's nvidia_icd.json into /usr/share/vulkan/icd.d.",
    ];
  }
  const inContainer =
    exists("/.dockerenv") || exists("/run/.containerenv") || env.NVIDIA_DRIVER_CAPABILITIES !== undefined;
  if (inContainer && !/graphics|all/.test(env.NVIDIA_DRIVER_CAPABILITIES ?? "")) {
    return [
      "This container has the NVIDIA card without Vulkan. Start it with NVIDIA_DRIVER_CAPABILITIES=compute,utility,graphics.",
    ];
  }
  return drivers.some((path) => path.includes("nvidia"))
    ? [
        "The NVIDIA Vulkan driver gave no adapter. Check that libvulkan.so.1 is installed, and that `vulkaninfo --summary` lists the card.",
      ]
    : [
        "There is an NVIDIA card but no nvidia_icd.json. Compute-only driver packages omit it: install the driver's graphics part.",
      ];
}

function softwareAdvice(drivers: readonly string[]): string[] {
  return [
    drivers.some((path) => path.includes("lvp"))
      ? "Mesa's software adapter, lavapipe, is installed but gave no adapter. It needs libvulkan1. That of Mesa 22 is too old: install a newer one."
      : "For a software adapter, install libvulkan1 and mesa-vulkan-drivers.",
    "On Debian 12, take mesa-vulkan-drivers from bookworm-backports. Or install conda-forge's mesa-lavapipe, and set VK_DRIVER_FILES to $CONDA_PREFIX/share/vulkan/icd.d.",
  ];
}

/** From the symbols and headers of its binaries. */
export const DAWN_NEEDS =
  "on Linux, glibc 2.34, a libstdc++ with GLIBCXX_3.4.30 (GCC 12) and a Vulkan driver; on a Mac, macOS 15";

function loadingCure(failure: string, system: Symptoms["system"]): string {
  if (/GLIBC_/.test(failure))
    return "Dawn needs a newer glibc, 2.34, and RHEL and Rocky 8 have 2.28. No module can replace it: run in a container of Debian 12 or Ubuntu 22.04, with Apptainer's --nv.";
  if (/GLIBCXX|CXXABI/.test(failure))
    return "Dawn needs GLIBCXX_3.4.30, and RHEL and Rocky 9 have 3.4.29. Put the libstdc++.so.6 of GCC 12 or later on LD_LIBRARY_PATH, from a gcc module or conda-forge's libstdcxx; gcc-toolset has none.";
  return system === "darwin"
    ? "Dawn needs macOS 15 or later. Upgrade, or use the GPU through a browser, with `polyrods demo`."
    : `Dawn needs, ${DAWN_NEEDS}. If those are there, install polyrods again on this kind of machine.`;
}

/** `failure` is why there is no adapter to use, if there is none. */
export function cures(failure: string | undefined, symptoms: Symptoms = observed()): string[] {
  const { system, env, drivers, exists } = symptoms;
  if (failure?.includes("failed to load"))
    return [loadingCure(failure, system), "The CPU back end does not need Dawn."];
  if (system !== "linux") return ["No hardware GPU was found. Update the graphics driver."];
  const advice: string[] = [];
  if (env.VK_DRIVER_FILES || env.VK_ICD_FILENAMES) {
    advice.push("VK_DRIVER_FILES or VK_ICD_FILENAMES is set, and hides every driver that it does not name.");
  }
  if (exists("/dev/nvidiactl")) advice.push(...nvidiaAdvice(symptoms));
  else if (exists("/dev/dri")) {
    advice.push(
      "A graphics device is present. Install libvulkan1 and mesa-vulkan-drivers, and check that you may open /dev/dri/renderD*.",
    );
  } else {
    advice.push(
      env.SLURM_JOB_ID
        ? "This job sees no GPU device. Ask Slurm for one with --gres=gpu:1."
        : "This machine shows no GPU device.",
    );
  }
  if (failure) advice.push(...softwareAdvice(drivers));
  return advice;
}

/** The failure as a sentence, and its cures. */
export function diagnose(failure: string | undefined, symptoms?: Symptoms): string[] {
  return [...(failure ? [`${failure[0].toUpperCase()}${failure.slice(1)}.`] : []), ...cures(failure, symptoms)];
}
