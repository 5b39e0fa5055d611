// Joins the transitions of neighbouring paths into the lines of a phase diagram.

import type { PathPhases } from "./path.js";
import type { Anchor } from "./tricritical.js";

/** Its transitions go by rising value of the second parameter, with no path left out. */
export type PhaseBoundary = (Anchor & { path: PathPhases })[];

function kindOf(name: string): string {
  return name.split(",")[0];
}

/** Two transitions are on one line if they part the same kinds of phase, and each is the other's nearest such. */
export function boundariesOf(paths: readonly PathPhases[], name: string): PhaseBoundary[] {
  const all: PhaseBoundary[] = [];
  let open: { key: string; boundary: PhaseBoundary; value: number }[] = [];
  for (const path of paths.toSorted((a, b) => a.parameters[name] - b.parameters[name])) {
    const own = path.transitions.map((transition, i) => ({
      ...{ transition, value: transition.value },
      key: path.phases
        .slice(i, i + 2)
        .map(kindOf)
        .join(),
    }));
    const nearest = <Item extends { key: string; value: number }>(
      items: readonly Item[],
      to: Omit<(typeof own)[number], "transition">,
    ): Item | undefined =>
      items
        .filter(({ key }) => key === to.key)
        .sort((a, b) => Math.abs(a.value - to.value) - Math.abs(b.value - to.value))[0];
    const before = open;
    open = own.map((each) => {
      const last = nearest(before, each);
      const boundary = last && nearest(own, last) === each ? last.boundary : all[all.push([]) - 1];
      boundary.push({ across: path.parameters[name], transition: each.transition, path });
      return { ...each, boundary };
    });
  }
  return all;
}
