// Chooses the process that runs the command.

import { needsRelaunch, relaunch } from "../address-space.js";
import { addressSpaceLimit } from "../allowance.js";

if (needsRelaunch(addressSpaceLimit())) {
  void relaunch().then((code) => {
    process.exitCode = code;
  });
} else {
  process.on("disconnect", () => process.kill(process.pid, "SIGTERM")).channel?.unref();
  void import("./process.js");
}
