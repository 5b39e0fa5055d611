// The table of studies. The library, the command and the demo are all made from it.

import { bench } from "./definitions/bench.js";
import { bulk } from "./definitions/bulk.js";
import { critical } from "./definitions/critical.js";
import { levels } from "./definitions/levels.js";
import { line } from "./definitions/line.js";
import { matrix } from "./definitions/matrix.js";
import { paper } from "./definitions/paper.js";
import { phases } from "./definitions/phases.js";
import { sample } from "./definitions/sample.js";
import { scan } from "./definitions/scan.js";
import { spectrum } from "./definitions/spectrum.js";
import { sweep } from "./definitions/sweep.js";

export const STUDIES = { phases, spectrum, levels, critical, line, scan, paper, bulk, matrix, sample, sweep, bench };

export type StudyName = keyof typeof STUDIES;
