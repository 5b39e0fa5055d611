// Holds the WebGPU back end against the exact solution on the Ising line.

import { isingLevels, isingLine, spectrum } from "polyrods";

const [width, zi] = [12, 2];
const { points, backend } = await spectrum({ width, ...isingLine(zi), backend: "gpu" });
const { logEven, logOdd } = isingLevels(width, zi);
const error = Math.abs(points[0].gap / (logEven - logOdd) - 1);
console.log(`On ${backend.name}, 1/ξ agrees to ${Math.max(error, Number.EPSILON).toExponential(0)}`);
