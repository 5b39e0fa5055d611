/** The request is malformed or cannot fit this machine. Nothing was computed. The command exits 2. */
export class InputError extends Error {
  override name = "InputError";
}

/** A computation failed and has no result. The command exits 1. */
export class ComputationError extends Error {
  override name = "ComputationError";
}

/** An iteration did not reach its tolerance. */
export class ConvergenceError extends ComputationError {
  override name = "ConvergenceError";
}

/** WebGPU is missing, or the device failed. */
export class DeviceError extends ComputationError {
  override name = "DeviceError";
}

/** A point that has no answer, in a list whose other points go on. */
export interface Failure {
  message: string;
  /** Its place among the points that were asked for, from 0. */
  index: number;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Puts `place` before any complaint about the input. */
export function within<Result>(place: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
  }
}

/** Gives a solve that did not converge as a value, for work that goes on past it. */
export function orFailure<Result>(work: Promise<Result>): Promise<Result | ConvergenceError> {
  return work.catch((error) => {
    if (error instanceof ConvergenceError) return error;
    throw error;
  });
}
