import type { Runner } from "./runner.js";
import type { Settings } from "./settings.js";
import type { Stage } from "./stage.js";
import type { Takeaway } from "./takeaway.js";

/** What the rods' Explore and a model's both draw on. */
export interface Explorer {
  settings: Settings;
  runner: Runner;
  stage: Stage;
  offer(content: Takeaway | undefined): void;
}
