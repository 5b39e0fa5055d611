// Solves points of one path, each from the eigenvectors of the last at its width.

import type { Engine } from "../../engine/engine.js";
import type { Scope } from "../../solve/model-question.js";
import type { Counted, Located } from "../../solve/question.js";
import type { WarmStart } from "../../solve/warm.js";
import type { Gap, Path } from "./path.js";

/** The scope that only follows a gap's levels. */
export function tracking({ momenta }: Gap<unknown>, scope: Partial<Scope>): Partial<Scope> {
  return { ...scope, momentum: [...new Set(momenta)], tracks: true };
}

export class PathSolver<Answer extends Counted> {
  private readonly latest = new Map<number, { warm: WarmStart; key: string; answer: Promise<Answer> }>();
  /** Per width, the last full solve that took slopes. */
  private readonly certified = new Map<number, { x: number; gap: Gap<Answer> }>();

  constructor(
    readonly engine: Engine<Located, Answer>,
    readonly path: Path<Answer>,
  ) {}

  /** Two pairs that ask for the same point share its solve. */
  solve(width: number, value: number, scope?: Partial<Scope>): Promise<Answer> {
    const point = this.path.point(width, value, scope);
    const last = this.latest.get(width);
    const [warm, key] = [last?.warm ?? new Map(), JSON.stringify(point)];
    const answer = last?.key === key ? last.answer : this.engine.solve(point, warm);
    this.latest.set(width, { warm, key, answer });
    // A solve that was cut short may be asked for again.
    answer.catch(() => this.latest.delete(width));
    return answer;
  }

  /** A solve with slopes that no level is missing from. Close enough to the last full one, tracking does that. */
  async certify(width: number, value: number, scope: Partial<Scope>): Promise<Answer> {
    const [x, last] = [this.path.xOf(value), this.certified.get(width)];
    if (last?.gap.isTrackable && Math.abs(x - last.x) < last.gap.radius)
      return this.solve(width, value, tracking(last.gap, scope));
    const answer = await this.solve(width, value, scope);
    this.certified.set(width, { x, gap: this.path.gapOf(answer) });
    return answer;
  }

  states(width: number): number {
    return this.engine.question.job(this.path.point(width, this.path.start)).strip.states;
  }

  isNarrow(width: number): boolean {
    return this.states(width) <= this.path.fewStates;
  }
}
