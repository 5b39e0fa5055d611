// The torus test of contacts, clusters and cells with more draws, which reach the GPU too.

process.env.TORUS_RUNS ??= "12";
await import("../model/wider.test.js");
