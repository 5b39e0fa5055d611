// A part of the page that shows the result of its own jobs. All that it shows or offers belongs to the settings in force, so
// it is emptied when those that it depends on change, and whenever a new job begins.

import type { InputOf, JobName, PartOf, ResultOf } from "./jobs.js";
import { Runner } from "./runner.js";
import type { Settings } from "./settings.js";
import { type Takeaway, takeawayPanel } from "./takeaway.js";

export interface PanelOptions {
  /** Of its element, which holds a `.job`, a `.warnings` and a `.takeaway`. */
  selector: string;
  /** What the visitor would call its job, as in "the race". */
  name: string;
  /** Those that start a job. */
  buttons?: readonly HTMLButtonElement[];
  /** All that a result depends on. Nothing if no job can run. */
  inputs(): unknown;
  /** Takes away all that a job has shown. */
  clear(): void;
}

export class Panel {
  readonly runner: Runner;
  readonly offer: (content: Takeaway | undefined) => void;
  /** The inputs, as text. */
  private key: string | undefined;
  private isRunning = false;
  /** Whether the visitor has started a job with these inputs. */
  private isUsed = false;

  constructor(
    settings: Settings,
    private readonly options: PanelOptions,
  ) {
    this.runner = new Runner(`${options.selector} .job`, options.name);
    this.offer = takeawayPanel(options.selector, settings);
    settings.watchAll(() => this.follow());
  }

  private follow(): void {
    const { inputs, name } = this.options;
    const key = JSON.stringify(inputs());
    if (key !== this.key) {
      const fate = this.isRunning ? "stopped" : "put away";
      this.runner.cancel(this.isUsed ? `The settings have changed, so ${name} was ${fate}.` : "");
      [this.key, this.isUsed] = [key, false];
      this.empty();
    }
    this.enable();
  }

  private empty(): void {
    this.offer(undefined);
    this.options.clear();
  }

  private enable(): void {
    for (const button of this.options.buttons ?? []) button.disabled = this.isRunning || this.key === undefined;
  }

  /** For a job that the visitor asks for. It gives nothing if that fails or is stopped. */
  async run<Job extends JobName>(
    job: Job,
    input: InputOf<Job>,
    onPart?: (part: PartOf<Job>) => void,
  ): Promise<ResultOf<Job> | undefined> {
    this.empty();
    [this.isRunning, this.isUsed] = [true, true];
    this.enable();
    const result = await this.runner.run(job, input, onPart);
    this.isRunning = false;
    this.enable();
    return result;
  }
}
