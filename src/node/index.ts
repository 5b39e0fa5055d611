// The library under Node.

import { studiesOn } from "../library/api.js";
import { nodePlatform } from "./platform.js";

export * from "../library/exports.js";
export { type Collection, collect } from "./collect.js";
export { type Figure, figureSvg, saveFigure } from "./figure.js";
export { readPoints } from "./table/read.js";

export const { spectrum, levels, matrix, critical, line, scan, paper, sweep, sample, bench, bulk, phases } =
  studiesOn(nodePlatform);
