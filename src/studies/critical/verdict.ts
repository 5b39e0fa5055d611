// From the crossings of a path to its critical point and exponents, and to the reasons for doubting them.

import { listed as inWords } from "../../common/spelling.js";
import { CLASSES, type Exponents, KNOWN_CLASSES } from "../../scaling/classes.js";
import { type Estimate, extrapolate, type Term } from "../../scaling/extrapolate.js";
import { CROSSING_CAUTION, FEWEST_TERMS, type FreeLimit, freeLimit } from "../../scaling/free-limit.js";
import { unevenWarning } from "../../scaling/runs.js";
import type { LevelsPoint } from "../../solve/answers.js";
import { isMatched, termOf } from "./crossings.js";
import { type ModelCrossing, withEstimates } from "./estimates.js";
import type { ModelPath } from "./model-path.js";
import type { Crossing } from "./pair.js";
import { pairsOf } from "./path.js";

export type ClassName = keyof typeof CLASSES;

export type Judged = "critical" | keyof Exponents;

/** An estimate without a bar has the last crossing's value. */
export interface Verdict extends Record<Judged, Estimate> {
  /** The known classes whose c, η and ν all lie within the bars that assume no class. */
  classes: string[];
  /** The class whose corrections were fitted, or null. */
  class: ClassName | null;
  warnings: string[];
}

const EXPONENTS = ["centralCharge", "eta", "nu"] as const;
const SYMBOLS = { centralCharge: "c", eta: "η", nu: "ν" };
/** Of one estimate. */
const NOISE = { centralCharge: 1e-10, eta: 1e-11, nu: 1e-7 };
/** Where ν is below this, or c above the next, and still moving that way, no unitary class of discrete symmetry fits. */
const FIRST_ORDER = { nu: 0.62, centralCharge: 1.03 };
/** Below this value, a c whose steps shrink by this ratio is levelling off, as it does where it tends to 1 by logarithms. */
const LEVELLING = { centralCharge: 1.15, ratio: 0.7 };

/** The central charge from which a marginal field is likely. */
const MARGINAL = 0.92;

function listed(pairs: readonly (readonly number[])[]): string {
  return pairs.map((pair) => pair.join(" and ")).join("; ");
}

/** A crossing depends on its pair's spacing, so no series spans a change of it, or a missing pair. */
function lastEvenRun(crossings: readonly ModelCrossing[]): ModelCrossing[] {
  const step = ({ widths }: ModelCrossing): number => widths[1] - widths[0];
  const broken = crossings.findLastIndex(
    (own, i) => i > 0 && (own.widths[0] !== crossings[i - 1].widths[1] || step(own) !== step(crossings[i - 1])),
  );
  return crossings.slice(Math.max(0, broken));
}

function termsOf(run: readonly ModelCrossing[], name: "value" | keyof Exponents): Term[] {
  return run.map((own) => (name === "value" ? termOf(own) : { ...termOf(own), y: own[name], noise: NOISE[name] }));
}

function covers({ value, error }: Estimate, other: number, slack: number = 0): boolean {
  return error !== null && Math.abs(value - other) <= error + slack;
}

function freeLimits(run: readonly ModelCrossing[]): Record<Judged, FreeLimit> {
  const limitOf = (name: keyof Exponents, least: number): FreeLimit =>
    freeLimit(termsOf(run, name), {
      slowest: 0.25,
      fastest: 1,
      hidden: 40,
      leastDistance: least * Math.abs(run[run.length - 1][name]),
    });
  // The three share their corrections, so one that stands still while another moves does so by chance.
  const least = Math.max(...EXPONENTS.map((name) => limitOf(name, 0).distance / Math.abs(run[run.length - 1][name])));
  return {
    critical: freeLimit(termsOf(run, "value"), CROSSING_CAUTION),
    centralCharge: limitOf("centralCharge", least),
    eta: limitOf("eta", least),
    nu: limitOf("nu", least),
  };
}

/** At a first-order transition X at the crossings falls to 0, and the estimates of ν and c pass all bounds. */
export function looksFirstOrder(path: ModelPath, run: readonly ModelCrossing[]): string | undefined {
  if (run.length < 2) return undefined;
  const [last, before, first] = run.toReversed();
  const rise = last.centralCharge - before.centralCharge;
  const levelsOff =
    last.centralCharge < LEVELLING.centralCharge &&
    !(rise > LEVELLING.ratio * (before.centralCharge - first?.centralCharge));
  if (last.nu > 0 && last.nu < FIRST_ORDER.nu && last.nu <= before.nu && last.eta <= before.eta)
    return `ν is ${last.nu.toFixed(2)} and η is ${last.eta.toFixed(2)}, and both fall with the width`;
  if (
    path.isIsotropicAt(last.value) &&
    last.centralCharge > FIRST_ORDER.centralCharge &&
    rise > 0 &&
    !levelsOff &&
    last.nu < before.nu &&
    last.nu < 1
  )
    return `c is ${last.centralCharge.toFixed(2)} and rises with the width, while ν falls`;
  return undefined;
}

export function judge(
  path: ModelPath,
  widths: readonly number[],
  found: readonly Crossing<LevelsPoint>[],
  assumed: ClassName | undefined,
): Verdict {
  const crossings = withEstimates(path, found);
  const missing = pairsOf(widths).filter(([narrow]) => !found.some((own) => own.widths[0] === narrow));
  const mismatched = found.filter((own) => !isMatched(own)).map((own) => own.widths);
  const ambiguous = found.filter((own) => own.isAmbiguous).map((own) => own.widths);
  const run = lastEvenRun(crossings);
  const last = run[run.length - 1];
  const limits = freeLimits(run);
  const [critical, centralCharge, eta, nu] = Object.values(limits).map(({ value, error }) => ({ value, error }));
  const verdict: Verdict = { critical, centralCharge, eta, nu, classes: [], class: null, warnings: [] };
  const warn = (warning: string, ...unfounded: (keyof typeof limits)[]): void => {
    verdict.warnings.push(warning);
    for (const name of unfounded) verdict[name] = { value: name === "critical" ? last.value : last[name], error: null };
  };

  if (missing.length)
    warn(
      `widths ${listed(missing)} do not cross${path.between ? " in the range given" : ""}`,
      ...(missing.some(([narrow]) => narrow >= last.widths[1]) ? (["critical", ...EXPONENTS] as const) : []),
    );
  const misfits = mismatched.filter((pair) => run.slice(-FEWEST_TERMS).some(({ widths }) => widths === pair));
  if (misfits.length)
    warn(
      `the gap lies at different momenta at widths ${listed(misfits)}, so these may not fit the ordered phase; try multiples of its period`,
      "critical",
      ...EXPONENTS,
    );
  if (run.length < FEWEST_TERMS) warn(`error bars need ${FEWEST_TERMS + 1} widths, evenly spaced`);
  else if (run.length < crossings.length)
    warn(unevenWarning([run[0].widths[0], ...run.map(({ widths }) => widths[1])]));
  if (limits.critical.doubt)
    warn(
      `the crossings drift without settling: ${limits.critical.doubt}`,
      ...(critical.error === null ? EXPONENTS : []),
    );
  const isIsotropic = path.isIsotropicAt(last.value);
  if (!isIsotropic)
    warn(
      "no rotation leaves the model as it is, so the strip measures c and η in unknown units",
      "centralCharge",
      "eta",
    );
  const signs = looksFirstOrder(path, run);
  if (signs) warn(`the transition looks first order: ${signs}. Then c, η and ν mean nothing`, ...EXPONENTS);
  else if (isIsotropic && run.length > 1 && Math.min(last.centralCharge, centralCharge.value) > MARGINAL) {
    warn(
      `c is ${last.centralCharge.toFixed(2)} on the widest strips. From about 1 on, corrections may be logarithmic or the transition weakly first order, so η and ν have no bars`,
      "eta",
      "nu",
    );
    for (const limit of [verdict.critical, verdict.centralCharge]) limit.error &&= 3 * limit.error;
  }
  const turning = (["critical", ...EXPONENTS] as const).filter(
    (name) => limits[name].turns && (name === "critical" || limits[name].doubt),
  );
  if (turning.some((name) => verdict[name].error !== null) && EXPONENTS.some((name) => verdict[name].error !== null))
    warn(
      `the estimates of ${turning.map((name) => (name === "critical" ? path.vary : SYMBOLS[name])).join(", ")} turn round or are about to, as in a crossover, so c, η and ν have no bars`,
      ...EXPONENTS,
    );
  for (const name of EXPONENTS) {
    if (limits[name].doubt && limits[name].error === null && !verdict.warnings.length)
      warn(`the estimates of ${SYMBOLS[name]} drift without settling: ${limits[name].doubt}`);
  }

  if (ambiguous.length)
    warn(`widths ${listed(ambiguous)} cross more than once; a scan shows where, and a narrower range picks one`);

  verdict.classes = Object.keys(KNOWN_CLASSES).filter((name) =>
    EXPONENTS.every((each) => covers(verdict[each], KNOWN_CLASSES[name][each])),
  );
  if (!assumed) return verdict;
  const excluding = (name: string): (keyof Exponents)[] =>
    EXPONENTS.filter((each) => verdict[each].error !== null && !covers(verdict[each], KNOWN_CLASSES[name][each]));
  const against = excluding(assumed);
  // The class's corrections narrow the bar, so the strips must tell it from every other, and from a line of c = 1.
  const rivals = Object.keys(KNOWN_CLASSES).filter((name) => name !== assumed && excluding(name).length === 0);
  const isShown = rivals.length === 0 && verdict.centralCharge.error !== null && !covers(verdict.centralCharge, 1);
  const sharp = extrapolate(termsOf(run, "value"), CLASSES[assumed].crossing);
  if (against.length)
    warn(
      `the class ${assumed} is not used, as its ${inWords(against.map((name) => SYMBOLS[name]))} ${against.length > 1 ? "lie" : "lies"} outside the bar`,
    );
  else if (!isShown || verdict.critical.error === null)
    warn(`the class ${assumed} is not used, as the bars on c, η and ν do not tell it from other classes`);
  else if (!covers(verdict.critical, sharp.value))
    warn(`the class ${assumed} is not used, as the crossings do not follow its corrections`);
  else {
    verdict.class = assumed;
    const isTested = EXPONENTS.every((name) => verdict[name].error !== null);
    for (const name of ["critical" as const, ...(isTested ? EXPONENTS : [])]) {
      const own = name === "critical" ? sharp : extrapolate(termsOf(run, name), CLASSES[assumed][name]);
      if (Number(own.error ?? Infinity) < Number(verdict[name].error) && covers(verdict[name], own.value))
        verdict[name] = own;
    }
  }
  return verdict;
}
