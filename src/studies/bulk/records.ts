// Points of the endless lattice in a store, failures included.

import { version } from "embedded:version";
import type { BackendInfo } from "../../backends/backend.js";
import { ENDLESS_WIDTH, type ResultStore } from "../../engine/store.js";
import { identityOf } from "../../model/identity.js";
import type { Model } from "../../model/model.js";
import { type Parameters, sortedParameters } from "../../model/parameters.js";
import type { Address, Counted } from "../../solve/question.js";
import type { BulkPoint } from "./point.js";
import type { BulkFailure } from "./solver.js";

type Outcome = BulkPoint | BulkFailure;

export class BulkRecords {
  constructor(
    private readonly store: ResultStore,
    private readonly request: { model: Model; tolerance: number; effort: number; seconds: number },
  ) {}

  /** The key of a record without a residual has no effort. Such a record may be wrong, and so is never found. */
  private address(parameters: Parameters): Address {
    const { model, tolerance, effort, seconds } = this.request;
    const name = JSON.stringify(["bulk", { tolerance, effort, seconds }, sortedParameters(parameters)]);
    return { width: ENDLESS_WIDTH, name, model: identityOf(model.file) };
  }

  get(parameters: Parameters): Outcome | undefined {
    return this.store.get<Counted & { bulk: Outcome }>(this.address(parameters))?.point.bulk;
  }

  put(parameters: Parameters, bulk: Outcome, backend: BackendInfo): void {
    const record = { width: ENDLESS_WIDTH, products: 0, bulk };
    this.store.put(this.address(parameters), record, {
      backend,
      operator: "factored",
      solver: "krylov",
      version,
      vetted: true,
    });
  }
}
