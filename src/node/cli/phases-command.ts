// phases: every transition of a model, and its phase diagram.

import type { Command } from "commander";
import { STUDIES } from "../../library/studies.js";
import { ends, number } from "../../library/values.js";
import { describeParameters, type Parameters } from "../../model/parameters.js";
import { phasesViews, transitionText } from "../../report/phases-views.js";
import type { Transition } from "../../studies/phases/transition.js";
import { type Context, type EngineFlags, flag, folderFlag, valueList, withDevice, withModel } from "./flags.js";
import { present, withOutput } from "./output.js";
import { terminal } from "./terminal.js";

/** Between two lines about the same transition. */
const QUIET_SECONDS = 4;

export function addPhasesCommand(program: Command, { platform, hooks }: Context): void {
  const command = program
    .command("phases")
    .description("does it order? Every transition, with its order; or the phase diagram");
  withModel(command)
    .addOption(
      flag(
        "--vary <name>",
        "the parameter that varies (default: the last that is not set, 0 or a vacancy's weight)",
        String,
      ),
    )
    .addOption(flag("--between <a..b>", "its range (default: wherever anything changes)", ends))
    .addOption(flag("--ze <values>", "the paper's rods: vary zi at this ze (default: r at full packing)", valueList))
    .addOption(flag("--zi <values>", "the paper's rods: vary ze at this zi", valueList))
    .addOption(
      flag(
        "--seconds <time>",
        "for the whole study (default: 60, or 15 for each point of a diagram, up to 540)",
        number,
      ),
    )
    .addOption(
      flag("--tolerance <error>", "stop once a bar is this small (default: go on while there is time)", number),
    )
    .addOption(folderFlag("--store", "keep solved strips here, and use those it holds"))
    .addHelpText("after", "\nA range in --set, as in --set T=0.4..1.6:7, makes a phase diagram.");
  withOutput(withDevice(command)).action(async (flags: EngineFlags) => {
    let last = { time: -Infinity, order: "" };
    const onTransition = (transition: Transition, parameters: Parameters, vary: string): void => {
      if (transition.order === last.order && process.uptime() < last.time + QUIET_SECONDS) return;
      last = { time: process.uptime(), order: transition.order };
      terminal.notice(["so far", ...describeParameters(parameters), transitionText(vary, transition)].join(", "));
    };
    // It has nothing to print when it is stopped, so it leaves signals to end the process.
    const result = await STUDIES.phases(platform, { ...flags, ...hooks, onProgress: terminal.progress, onTransition });
    await present(flags, result, phasesViews(result));
  });
}
