import type { BackendInfo } from "../backends/backend.js";
import type { OperatorKind } from "../backends/operator.js";
import type { Address, Counted, SolverKind } from "../solve/question.js";

/** A store files its records by width, and those of the endless lattice under this one. */
export const ENDLESS_WIDTH = 1;

/** How a point was computed. */
export interface Origin {
  backend: BackendInfo;
  operator: OperatorKind;
  solver: SolverKind;
  version: string;
  /** Absent in records from before doubtful solves were repeated on the balanced matrix. */
  vetted?: true;
}

export interface Stored<Answer> extends Origin {
  point: Answer;
}

/** Where solved points are kept between runs. An address belongs to one kind of answer. */
export interface ResultStore {
  get<Answer extends Counted>(address: Address): Stored<Answer> | undefined;
  put(address: Address, answer: Counted, origin: Origin): void;
  /** The answers of this model and width whose file names start with this name. */
  list<Answer extends Counted>(address: Address): Answer[];
}
