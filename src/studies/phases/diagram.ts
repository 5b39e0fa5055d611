// The lines of a phase diagram whose ends are to be looked for.

import { type Anchor, boundariesOf } from "./boundaries.js";
import type { Followed } from "./crossings.js";
import { type Interval, recordsOf } from "./evidence.js";
import type { Line } from "./line-end.js";
import type { Inquiry } from "./rounds.js";
import type { Verdict } from "./verdict.js";

type Path = Verdict & { inquiry: Inquiry<Verdict> };

/** The levels that the crossings of a continuous transition have followed. */
function followedAt({ path: { inquiry }, transition, kinds }: Anchor<Path>): Followed | undefined {
  const { axis, evidence } = inquiry;
  const distance = ({ x }: { x: number }): number => Math.abs(axis.valueAt(x) - transition.value);
  const [record] = recordsOf(evidence, "levels", "crossings").sort((a, b) => distance(a) - distance(b));
  if (!record || kinds[0] === kinds[1]) return undefined;
  const { by: _, ...scope } = record.scope;
  return {
    path: axis.following(scope.count, 0),
    scope,
    period: transition.period,
    disorder: kinds[1] === "disordered" ? 1 : -1,
  };
}

/** Each line of first order that turns continuous, or that stops between two disordered phases. `lost` is told of those that cannot be followed. */
export function endingLines(
  inquiries: readonly Inquiry<Verdict>[],
  name: string,
  tolerance: number | undefined,
  lost: (between: readonly number[]) => void,
): Line[] {
  const values = inquiries.map(({ axis }) => axis.parameters[name]).sort((a, b) => a - b);
  const range: Interval = [values[0], values[values.length - 1]];
  const paths = inquiries.map((inquiry) => ({ ...inquiry.verdict, inquiry }));
  return boundariesOf(paths, name).flatMap((boundary) => {
    const decided = boundary.filter(({ transition }) => transition.order !== "undecided");
    return decided.flatMap((own, i) =>
      [-1, 1].flatMap((way): Line[] => {
        if (own.transition.order !== "first") return [];
        const { axis } = own.path.inquiry;
        const placeOf = ({ across, transition }: Anchor): Line["first"] => ({
          across,
          x: axis.path.xOf(transition.value),
        });
        const line = { axis, name, range, first: placeOf(own), tolerance };
        const next = decided[i + way];
        if (next?.transition.order === "continuous") {
          const followed = followedAt(next);
          if (!followed) lost([own.across, next.across]);
          return followed
            ? [
                {
                  ...line,
                  past: placeOf(next),
                  followed: { ...followed, path: axis.following(followed.scope.count, 0) },
                },
              ]
            : [];
        }
        const across = values[values.indexOf(own.across) + way];
        if (next || across === undefined) return [];
        if (own.kinds.some((kind) => kind !== "disordered")) return [];
        const before = placeOf(decided[i - way] ?? own);
        const slope = (line.first.x - before.x) / (own.across - before.across) || 0;
        return [{ ...line, past: { across, x: line.first.x + slope * (across - own.across) }, followed: undefined }];
      }),
    );
  });
}
