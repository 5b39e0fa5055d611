// Records the evidence of `phases`, and holds a verdict against the truth.

import { Clock } from "../../src/common/clock.ts";
import { loadModel } from "../../src/model/load.ts";
import { nodePlatform } from "../../src/node/platform.ts";
import { Axis } from "../../src/studies/phases/axis.ts";
import { Inquiry, pursue } from "../../src/studies/phases/rounds.ts";
import { Solvers } from "../../src/studies/phases/solvers.ts";
import { USUAL_WORK } from "../../src/studies/phases/study.ts";
import { verdictOf } from "../../src/studies/phases/verdict.ts";

/** The verdict on any evidence along this path. */
export function judgeOf({ model: source, vary, set, between, tolerance }) {
  const model = loadModel(source);
  const axis = new Axis(model, { ...model.defaults, ...set }, vary, between);
  return Object.assign((evidence) => verdictOf(axis, { tolerance, digits: 0.15 }, evidence), { axis });
}

/** As plain data, which has been through JSON as a store's has. */
export async function record(path, effort) {
  const judge = judgeOf(path);
  const inquiry = new Inquiry(judge.axis, judge, USUAL_WORK, effort);
  const quiet = () => undefined;
  await Solvers.use(nodePlatform(), { backend: "cpu" }, judge.axis.model, new Clock(undefined), async (solvers) => {
    await pursue(solvers, [inquiry], quiet, quiet);
    return {};
  });
  return JSON.parse(JSON.stringify(inquiry.evidence));
}

/**
 * What a verdict says that is false. `truth` has the `transitions`, each with its value, its order and how far that value may be
 * off, and the `kinds` of the phases round them.
 */
export function falsehoods({ transitions, regions, searched }, truth) {
  const faults = [];
  const covers = ({ value, error }, known) => Math.abs(value - known.value) <= (error ?? -1) + (known.doubt ?? 0);
  for (const own of transitions.filter(({ error }) => error !== null)) {
    const known = truth.transitions.filter((other) => covers(own, other));
    if (!known.some(({ order }) => own.order === order || own.order === "undecided"))
      faults.push(`${own.order} at ${own.value} ± ${own.error}`);
    if (own.class && known.some((other) => other.class && other.class !== own.class)) faults.push(`class ${own.class}`);
  }
  for (const known of truth.transitions) {
    const { value, doubt = 0 } = known;
    const isUnknown = regions.some(
      ({ kind, from, to }) => kind === "unknown" && from - doubt <= value && value <= to + doubt,
    );
    const placed = transitions.filter((own) => own.order !== "undecided" && covers(own, known));
    if (!isUnknown && placed.length === 0) faults.push(`nothing at ${value}`);
  }
  for (const [i, { kind, from, to }] of regions.entries()) {
    if (from !== (regions[i - 1]?.to ?? searched[0]) || !(to > from)) faults.push(`no tiling at ${from}`);
    const middle = (from + to) / 2;
    const isPlain = transitions.every((own) => !covers(own, { value: middle }));
    const due = truth.kinds?.[truth.transitions.filter(({ value }) => value < middle).length];
    if (kind !== "unknown" && isPlain && due && kind !== due) faults.push(`${kind} from ${from} to ${to}`);
  }
  if (regions.at(-1).to !== searched[1]) faults.push("no tiling at the end");
  return faults;
}
