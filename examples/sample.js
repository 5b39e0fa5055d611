// A picture of rods at the critical point: node examples/sample.js > rods.svg

import { rodsSvg, sample } from "polyrods";

console.log(rodsSvg(await sample({ width: 12, r: 0.6007, rows: 80, seed: 7 })));
