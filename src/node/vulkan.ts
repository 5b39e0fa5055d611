// Where the Vulkan loader looks for drivers on Linux.

import { existsSync, readdirSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const SYSTEM_FOLDERS = [
  "/etc/xdg",
  "/etc",
  "/usr/local/etc",
  "/usr/local/share",
  "/usr/share",
  "/run/opengl-driver/share",
];

function pathsIn(...variables: string[]): string[] {
  return variables.flatMap((name) => process.env[name]?.split(":").filter(Boolean) ?? []);
}

function manifestsAt(path: string): string[] {
  try {
    if (!existsSync(path)) return [];
    return statSync(path).isDirectory()
      ? readdirSync(path)
          .filter((name) => name.endsWith(".json"))
          .map((name) => join(path, name))
      : [path];
  } catch {
    // The loader cannot read it either.
    return [];
  }
}

/** The drivers' manifest files. */
export function vulkanDrivers(): string[] {
  const forced = pathsIn("VK_DRIVER_FILES", "VK_ICD_FILENAMES");
  const home = [join(homedir(), ".config"), join(homedir(), ".local/share")];
  const roots = [
    ...pathsIn("XDG_CONFIG_HOME", "XDG_CONFIG_DIRS", "XDG_DATA_HOME", "XDG_DATA_DIRS"),
    ...home,
    ...SYSTEM_FOLDERS,
  ];
  const folders = [...new Set(roots)].map((root) => join(root, "vulkan/icd.d"));
  // A bare file name in a variable is looked up in the usual folders.
  const named = forced.flatMap((path) =>
    path.includes("/") ? path : [path, ...folders.map((folder) => join(folder, path))],
  );
  return (forced.length ? named : [...pathsIn("VK_ADD_DRIVER_FILES"), ...folders]).flatMap(manifestsAt);
}
