// The CPU kernels, in AssemblyScript. build.mjs compiles them to WebAssembly SIMD.
//
// An element is 16 bytes: the two amplitudes of one orbit, as the lanes of an f64x2.
// A kernel whose first arguments are (task, thread) does one of many independent tasks, and any thread may run it.

export { addMultiple, scalarProduct, setMultiple } from "./blocks/product";
export { runSteps } from "./blocks/program";
export { finishTree, followLinks, mapOrbits, rootRows } from "./plan";
export { assembleRows, countRows, multiplyRows } from "./rods/assembled";
export { emptyRow, finishRows, gatherRows, spreadRows } from "./rods/factored";
export { fillRankTable, indexOrbits, listOrbits, treeLevel, turnOrbits } from "./rods/orbits";
export { growTree, linkTurned, linkWords } from "./tree";
export { clear, combine, project, sumPartials } from "./vectors";
