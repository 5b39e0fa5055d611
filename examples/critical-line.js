// The critical line as CSV, beside that of the Bethe lattice.

import { line } from "polyrods";

const { points } = await line({ ze: [0.05, 0.1, 0.2, 0.5, 1, 2] });
console.log("ze,zi,error,bethe");
for (const { ze, critical, bethe } of points) console.log([ze, critical.value, critical.error, bethe.zi].join());
