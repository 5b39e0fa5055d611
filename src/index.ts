// The library in a browser.

import { browserPlatform } from "./browser/platform.js";
import { studiesOn } from "./library/api.js";

export * from "./library/exports.js";

export const { spectrum, levels, matrix, critical, line, scan, paper, sweep, sample, bench, bulk, phases } =
  studiesOn(browserPlatform);
