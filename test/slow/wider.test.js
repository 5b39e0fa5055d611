// The torus test of contacts, clusters and cells with more draws.

process.env.TORUS_RUNS ??= "6";
await import("../model/wider.test.js");
