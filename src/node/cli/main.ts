#!/usr/bin/env node
// Chooses the process that runs the command.

import { needsRelaunch, relaunch } from "../address-space.js";
import { addressSpaceLimit } from "../allowance.js";

if (needsRelaunch(addressSpaceLimit())) process.exitCode = await relaunch();
else await import("./process.js");
