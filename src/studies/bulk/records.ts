// Points of the endless lattice in a store, failures included.

import { version } from "embedded:version";
import type { BackendInfo } from "../../backends/backend.js";
import { ENDLESS_WIDTH, type ResultStore } from "../../engine/store.js";
import { identityOf } from "../../model/identity.js";
import { sortedParameters } from "../../model/parameters.js";
import type { Address, Counted } from "../../solve/question.js";
import type { BulkGrid, Request } from "./grid.js";
import type { BulkPoint } from "./point.js";
import type { BulkFailure } from "./solver.js";

type Outcome = BulkPoint | BulkFailure;

export class BulkRecords {
  constructor(
    private readonly store: ResultStore,
    private readonly grid: BulkGrid,
  ) {}

  /** The key of a record without a residual has no effort. Such a record may be wrong, and so is never found. */
  private address({ parameters, coverage }: Request): Address {
    const { model, tolerance, effort, seconds, asked, seeking } = this.grid;
    const name = JSON.stringify([
      "bulk",
      { tolerance, effort, seconds, ...asked, ...seeking, coverage },
      sortedParameters(parameters),
    ]);
    return { width: ENDLESS_WIDTH, name, model: identityOf(model.file) };
  }

  get(request: Request): Outcome | undefined {
    return this.store.get<Counted & { bulk: Outcome }>(this.address(request))?.point.bulk;
  }

  put(request: Request, bulk: Outcome, backend: BackendInfo): void {
    const record = { width: ENDLESS_WIDTH, products: 0, bulk };
    this.store.put(this.address(request), record, {
      backend,
      operator: "factored",
      solver: "krylov",
      version,
      vetted: true,
    });
  }
}
