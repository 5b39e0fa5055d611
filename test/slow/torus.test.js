// The torus test with more draws, which reach the GPU too.

process.env.TORUS_RUNS ??= "6";
await import("../model/torus.test.js");
