// On Linux x64, unpacks SwiftShader and Chromium from @sparticuz/chromium, so that tests need no GPU, driver or root.
// Other systems use their own adapter, and their own Chrome.

import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { brotliDecompressSync } from "node:zlib";

const PACKAGE = "node_modules/@sparticuz/chromium";

export function softwareEnvironment() {
  if (process.platform !== "linux" || process.arch !== "x64") return {};
  const folder = resolve(`.build/chromium-${JSON.parse(readFileSync(`${PACKAGE}/package.json`, "utf8")).version}`);
  const done = join(folder, "unpacked");
  if (!existsSync(done)) {
    const unpacked = (name) => brotliDecompressSync(readFileSync(`${PACKAGE}/bin/${name}.br`));
    mkdirSync(folder, { recursive: true });
    for (const name of ["swiftshader", "al2023", "fonts"])
      execFileSync("tar", ["-x", "-f", "-", "-C", folder], { input: unpacked(`${name}.tar`) });
    writeFileSync(join(folder, "chromium"), unpacked("chromium"), { mode: 0o755 });
    writeFileSync(
      join(folder, "fonts.conf"),
      `<fontconfig><dir>${folder}/fonts</dir><cachedir>${folder}/cache</cachedir></fontconfig>`,
    );
    writeFileSync(done, "");
  }
  const driver = join(folder, "vk_swiftshader_icd.json");
  return { LD_LIBRARY_PATH: folder, VK_ICD_FILENAMES: driver, VK_DRIVER_FILES: driver, TEST_CHROMIUM: folder };
}
