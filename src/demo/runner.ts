// A view's worker, with its progress bar, cancel button and status line.

import { find, make } from "./dom.js";
import type { InputOf, JobName, PartOf, Reply, ResultOf } from "./jobs.js";
import { queueFor } from "./turns.js";

/** A job that ends sooner shows no bar, which would only flicker. */
const PATIENCE = 250;
/** An outdated task that has run for longer is not waited for. */
const LONGEST_WAIT = 1000;
const TIMED: readonly JobName[] = ["race", "modelRace"];

export class Runner {
  /** What the engine said during the last job. */
  notices: string[] = [];
  private worker: Worker | undefined;
  private finish: ((result: unknown) => void) | undefined;
  private next: (() => Promise<void>) | undefined;
  /** When the task that `follow` is running began. */
  private began: number | undefined;
  private deadline: ReturnType<typeof setTimeout> | undefined;
  private readonly box: HTMLElement;
  private readonly bar = make("progress", { "aria-label": "Progress" });
  private readonly status = make("span", { role: "status" });

  /** `name` is what the visitor would call its jobs. */
  constructor(
    selector: string,
    private readonly name: string,
  ) {
    const button = make("button", { type: "button" }, "Cancel");
    button.addEventListener("click", () => this.cancel("Cancelled."));
    this.box = find(selector);
    this.box.append(this.bar, button, this.status);
  }

  say(text: string, failed: boolean = false): void {
    this.status.textContent = text;
    this.status.classList.toggle("failed", failed);
  }

  /** Ending the worker stops it at once, and frees its memory and its device. */
  private abandon(text: string, failed: boolean = false): void {
    if (this.finish) {
      this.worker?.terminate();
      this.worker = undefined;
    }
    this.end(undefined, text, failed);
  }

  private end(result: unknown, text: string, failed: boolean): void {
    this.say(text, failed);
    this.finish?.(result);
    this.finish = undefined;
  }

  get hasTaskWaiting(): boolean {
    return this.next !== undefined;
  }

  cancel(text: string = ""): void {
    this.next = undefined;
    this.abandon(text);
  }

  /** Runs the task once the last has ended. While a slider is dragged, only its latest position is solved next. */
  async follow(task: () => Promise<void>): Promise<void> {
    this.next = task;
    if (this.began !== undefined) {
      this.deadline ??= setTimeout(() => this.abandon(""), this.began + LONGEST_WAIT - performance.now());
      return;
    }
    while (this.next) {
      const own = this.next;
      this.next = undefined;
      this.began = performance.now();
      await own().catch(reportError);
      clearTimeout(this.deadline);
      this.deadline = undefined;
    }
    this.began = undefined;
  }

  /** Gives nothing if the job fails or is cancelled, and the status line then says why. One job runs at a time. */
  async run<Job extends JobName>(
    job: Job,
    input: InputOf<Job>,
    onPart?: (part: PartOf<Job>) => void,
  ): Promise<ResultOf<Job> | undefined> {
    this.worker ??= new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    this.notices = [];
    this.bar.removeAttribute("value");
    this.say("");
    let label = "";
    const describe = (text: string): void => {
      label = text;
      if (this.box.classList.contains("running")) this.say(label);
    };
    const timer = setTimeout(() => {
      this.box.classList.add("running");
      describe(label);
    }, PATIENCE);
    const { worker } = this;
    worker.onerror = (event): void =>
      this.abandon(`The computation stopped: ${event.message || "its script did not load"}.`, true);
    worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
      if (worker !== this.worker) return;
      if ("progress" in data) {
        this.bar.value = data.progress.fraction;
        describe(data.progress.label);
      } else if ("notice" in data) this.notices.push(data.notice);
      else if ("part" in data) onPart?.(data.part as PartOf<Job>);
      else if ("error" in data) this.abandon(`No result: ${data.error}.`, true);
      else this.end(data.result, "", false);
    };
    const ending = new Promise<unknown>((resolve) => {
      this.finish = resolve;
    });
    const leave = queueFor({
      name: this.name,
      isAlone: TIMED.includes(job),
      tell: (awaited) => {
        describe(awaited ? `Waiting for ${awaited} to end, as a race needs the machine to itself.` : "");
        if (!awaited) worker.postMessage({ job, input });
      },
    });
    const result = await ending;
    leave();
    clearTimeout(timer);
    this.box.classList.remove("running");
    return result as ResultOf<Job> | undefined;
  }
}
