// Modules that build.mjs provides.

declare module "*.wgsl" {
  const source: string;
  export default source;
}

/** The WebAssembly kernels in base64, compiled for a memory of one thread and for a shared one. */
declare module "embedded:kernels" {
  export const ownMemory: string;
  export const sharedMemory: string;
}

/** A script that defines `helper.serve`, from backends/cpu/worker.ts. */
declare module "embedded:worker" {
  export const workerSource: string;
}

/** A script that defines `helper.answer`, from bulk/worker.ts. */
declare module "embedded:corners" {
  export const cornerSource: string;
}

declare module "embedded:version" {
  export const version: string;
  /** The version, and a digest of the source. */
  export const build: string;
}
