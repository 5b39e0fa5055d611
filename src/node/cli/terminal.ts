// Results go to stdout. Notices and progress go to stderr: a bar on a terminal, and an occasional line in a log.

import type { Progress } from "../../engine/options.js";
import { printable } from "../../report/format.js";

const INTERVAL = { bar: 400, log: 5000 };
const BAR_CELLS = 20;

export type Streams = Record<"stdout" | "stderr", { write(text: string): unknown; isTTY?: boolean; columns?: number }>;

class Terminal {
  private streams: Streams = process;
  private latest: Progress = { label: "", fraction: 0 };
  private clock: NodeJS.Timeout | undefined;
  private barVisible = false;

  attach(streams: Streams): void {
    clearInterval(this.clock);
    [this.streams, this.clock] = [streams, undefined];
  }

  private clear(): void {
    if (this.barVisible) this.streams.stderr.write("\r\x1b[K");
    this.barVisible = false;
  }

  readonly notice = (message: string): void => {
    this.clear();
    this.streams.stderr.write(`polyrods: ${printable(message)}\n`);
  };

  /** Shown by a clock, so that one long solve still gives signs of life. */
  readonly progress = (progress: Progress): void => {
    this.latest = progress;
    this.clock ??= setInterval(
      () => this.showProgress(),
      this.streams.stderr.isTTY ? INTERVAL.bar : INTERVAL.log,
    ).unref();
  };

  private showProgress(): void {
    const { label, fraction } = this.latest;
    const text = `${Math.floor(100 * fraction)}% after ${process.uptime().toFixed(0)} s: ${label}`;
    if (!this.streams.stderr.isTTY) {
      this.notice(text);
      return;
    }
    const bar = "█".repeat(Math.round(BAR_CELLS * fraction)).padEnd(BAR_CELLS, "░");
    this.streams.stderr.write(`\r\x1b[K${`${bar} ${text}`.slice(0, (this.streams.stderr.columns || 80) - 1)}`);
    this.barVisible = true;
  }

  print(text: string): void {
    clearInterval(this.clock);
    this.clear();
    const shown = this.streams.stdout.isTTY ? printable(text) : text;
    this.streams.stdout.write(shown.endsWith("\n") ? shown : `${shown}\n`);
  }

  readonly warn = (message: string): void => this.notice(`warning: ${message}`);
}

export const terminal = new Terminal();
