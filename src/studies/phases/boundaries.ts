// Joins the transitions of neighbouring paths into the lines of a phase diagram.

import type { Transition } from "./transition.js";
import type { PathPhases } from "./verdict.js";

/** A transition, and the value of the second parameter at which it lies. */
export interface Anchor<Path extends PathPhases = PathPhases> {
  across: number;
  transition: Transition;
  path: Path;
  /** The kinds of phase below and above it. */
  kinds: string[];
}

/** Its transitions go by rising value of the second parameter, with no path left out. */
export type PhaseBoundary<Path extends PathPhases = PathPhases> = Anchor<Path>[];

/** Of those that part the same kinds of phase. */
function nearest<Own extends Anchor>(anchors: readonly Own[], to: Anchor): Own | undefined {
  const distance = ({ transition }: Anchor): number => Math.abs(transition.value - to.transition.value);
  return anchors.filter(({ kinds }) => `${kinds}` === `${to.kinds}`).sort((a, b) => distance(a) - distance(b))[0];
}

/** Two transitions are on one line if each is the other's nearest. */
export function boundariesOf<Path extends PathPhases>(paths: readonly Path[], name: string): PhaseBoundary<Path>[] {
  const all: PhaseBoundary<Path>[] = [];
  let before: Anchor<Path>[] = [];
  for (const path of paths.toSorted((a, b) => a.parameters[name] - b.parameters[name])) {
    const anchors = path.transitions.map((transition, i) => ({
      across: path.parameters[name],
      transition,
      path,
      kinds: path.phases.slice(i, i + 2).map((phase) => phase.split(",")[0]),
    }));
    for (const own of anchors) {
      const last = nearest(before, own);
      const boundary = last && nearest(anchors, last) === own ? all.find((line) => line.includes(last)) : undefined;
      if (boundary) boundary.push(own);
      else all.push([own]);
    }
    before = anchors;
  }
  return all;
}
