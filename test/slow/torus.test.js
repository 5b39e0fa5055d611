// The torus test with more draws, which reach the GPU too.

process.env.TORUS_RUNS ??= "12";
await import("../model/torus.test.js");
