// Results go to stdout. Notices and progress go to stderr: a bar on a terminal, and an occasional line in a log.

import type { Progress } from "../../engine/options.js";

const INTERVAL = { bar: 400, log: 5000 };
const BAR_CELLS = 20;

export class Terminal {
  private latest: Progress = { label: "", fraction: 0 };
  private clock: NodeJS.Timeout | undefined;
  private barVisible = false;

  private clear(): void {
    if (this.barVisible) process.stderr.write("\r\x1b[K");
    this.barVisible = false;
  }

  readonly notice = (message: string): void => {
    this.clear();
    process.stderr.write(`polyrods: ${message}\n`);
  };

  /** Shown by a clock, so that one long solve still gives signs of life. */
  readonly progress = (progress: Progress): void => {
    this.latest = progress;
    this.clock ??= setInterval(() => this.showProgress(), process.stderr.isTTY ? INTERVAL.bar : INTERVAL.log).unref();
  };

  private showProgress(): void {
    const { label, fraction } = this.latest;
    const text = `${Math.floor(100 * fraction)}% after ${process.uptime().toFixed(0)} s: ${label}`;
    if (!process.stderr.isTTY) {
      this.notice(text);
      return;
    }
    const bar = "█".repeat(Math.round(BAR_CELLS * fraction)).padEnd(BAR_CELLS, "░");
    process.stderr.write(`\r\x1b[K${`${bar} ${text}`.slice(0, (process.stderr.columns || 80) - 1)}`);
    this.barVisible = true;
  }

  print(text: string): void {
    clearInterval(this.clock);
    this.clear();
    process.stdout.write(text.endsWith("\n") ? text : `${text}\n`);
  }

  /** One JSON document, or else paragraphs for people. */
  result(json: boolean | undefined, result: object, paragraphs: () => string[]): void {
    this.print(json ? JSON.stringify(result, null, 2) : paragraphs().join("\n\n"));
  }
}
