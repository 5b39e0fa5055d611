// One question's answers in a store.

import { version } from "embedded:version";
import type { BackendInfo } from "../backends/backend.js";
import { InputError } from "../common/errors.js";
import type { Counted, Located, Question } from "../solve/question.js";
import type { EngineOptions } from "./options.js";
import type { Platform } from "./platform.js";
import type { ResultStore } from "./store.js";

/** Nothing if the options name none. */
export function openStore(platform: Platform, { store, onNotice }: EngineOptions): ResultStore | undefined {
  if (store === undefined) return undefined;
  if (!platform.openStore) throw new InputError("a store needs a file system, so it works under Node only");
  return platform.openStore(store, (message) => onNotice?.(message));
}

export class Records<Point extends Located, Answer extends Counted> {
  /** Whether the store has given a record of a release that did not vet its answers. */
  hasOld = false;

  constructor(
    readonly store: ResultStore,
    private readonly question: Question<Point, Answer>,
    private readonly options: EngineOptions,
  ) {}

  get(point: Point): Answer | undefined {
    const record = this.store.get<Answer>(this.question.address(point));
    if (!record || record.vetted) return record?.point;
    this.hasOld = true;
    return this.question.isSuspect?.(point, record.point) ? undefined : record.point;
  }

  put(point: Point, answer: Answer, backend: BackendInfo): void {
    const { operator = "factored", solver = "krylov" } = this.options;
    this.store.put(this.question.address(point), answer, { backend, operator, solver, version, vetted: true });
  }
}
