// What the estimators have seen in one stretch, and what that makes its transition likely to be.

import { FEWEST_TERMS } from "../../scaling/free-limit.js";
import { type Coexistence, coexistence } from "./coexistence.js";
import type { Context } from "./context.js";
import { type CriticalPhase, criticalPhase } from "./critical-phase.js";
import { type CrossingSeries, crossingSeries } from "./crossings.js";
import { differ } from "./findings.js";
import { type Jump, jump } from "./jump.js";
import { type Onset, onset } from "./onset.js";
import type { Stretch } from "./stretch.js";

/** It decides where the work goes, and is no result. */
export type Outlook = "no transition" | "first order" | "continuous" | "critical phase" | "unclear";

export interface Signs {
  /** Whether the phases on either side differ in their order. */
  isChange: boolean;
  outlook: Outlook;
  coexistence: Coexistence;
  critical: CriticalPhase;
  crossings: CrossingSeries;
  onset: Onset;
  jump: Jump;
  /** Whether the crossings are those of a plain critical point, as far as they alone can tell. */
  looksContinuous: boolean;
  /** Whether a critical phase is ruled out. An order that melts into one can seem to vanish as a power. */
  isPlain: boolean;
}

/** A continuous transition has a smaller c, even with the logarithms that c = 1 brings. */
const LARGEST_CHARGE = 1.1;
/** Below the first ν, a transition is continuous only if X at the crossings rises. Above the second, it may be a short critical phase. */
const NU = { tricritical: 0.62, most: 1.6 };
/** Only an order of more pure states than this melts into a critical phase, and then into disorder. */
const FEW_STATES = 4;
/** From this abruptness on, two phases are worth continuing toward each other. */
const STEEP = 0.02;

function looksContinuous({ axis }: Context, { seen }: CrossingSeries): boolean {
  if (!seen || seen.looksFirstOrder || (seen.last.nu < NU.tricritical && !seen.isRising)) return false;
  return seen.last.nu > 0 && seen.last.nu < NU.most && !(axis.isIsotropic && seen.last.centralCharge > LARGEST_CHARGE);
}

function outlookOf({ axis }: Context, signs: Omit<Signs, "outlook" | "onset" | "jump">): Outlook {
  const { seen } = signs.crossings;
  const nu = seen && seen.count > 1 ? seen.last.nu : NaN;
  if (signs.critical.isSuspected || (nu >= NU.most && !signs.isPlain)) return "critical phase";
  if (signs.coexistence.abruptness > STEEP) return "first order";
  if (!signs.isChange) return "no transition";
  // Rods of any length may be longer than the strips are wide, and only crossings that settle show that they are not.
  const mayMislead = axis.reach === Infinity;
  if (!signs.looksContinuous) return nu < 1 && !mayMislead ? "first order" : "unclear";
  return mayMislead && seen?.transition.error === null && seen.count >= FEWEST_TERMS ? "unclear" : "continuous";
}

export function signsOf(context: Context, stretch: Stretch): Signs {
  const ends = stretch.sides.flatMap((side) => side.slice(0, 1));
  const isChange = ends.length === 2 && differ(ends[0], ends[1]);
  const critical = criticalPhase(context, stretch);
  const crossings: CrossingSeries = isChange ? crossingSeries(context, stretch) : { jobs: [] };
  const { seen, followed, jobs } = crossings;
  const isSlow = seen && seen.count > 1 ? seen.last.nu >= NU.most : jobs.length > 0;
  const signs = {
    isChange,
    critical,
    crossings,
    coexistence: coexistence(context, stretch),
    looksContinuous: looksContinuous(context, crossings) && !critical.isSuspected,
    isPlain: !critical.isSuspected && (Number(followed?.pureStates) <= FEW_STATES || !isSlow),
  };
  const outlook = outlookOf(context, signs);
  // Between two orders, narrow strips show a jump even where a thin fluid parts them.
  const mayJump =
    ends.length === 2 &&
    ends.some(({ kind }) => kind === "disordered") &&
    context.axis.reach < Infinity &&
    (outlook === "first order" || ends.some(({ phase }) => !phase));
  return {
    ...signs,
    outlook,
    onset: isChange ? onset(context, stretch) : { jobs: [] },
    jump: mayJump ? jump(context, stretch) : { jobs: [] },
  };
}
