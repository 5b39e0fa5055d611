// Results go to stdout. Notices and progress go to stderr: a bar on a terminal, and an occasional line in a log.

import type { Progress } from "../../engine/options.js";

const QUIET_START = 500;
const INTERVAL = { bar: 100, log: 10_000 };
const BAR_CELLS = 20;

export class Terminal {
  private readonly began = performance.now();
  private shown = this.began;
  private barVisible = false;

  clear(): void {
    if (this.barVisible) process.stderr.write("\r\x1b[K");
    this.barVisible = false;
  }

  readonly notice = (message: string): void => {
    this.clear();
    process.stderr.write(`polyrods: ${message}\n`);
  };

  readonly progress = ({ label, fraction }: Progress): void => {
    const now = performance.now();
    const { isTTY, columns } = process.stderr;
    if (now - this.began < QUIET_START || now - this.shown < (isTTY ? INTERVAL.bar : INTERVAL.log)) return;
    this.shown = now;
    const text = `${Math.floor(100 * fraction)}% ${label}`;
    if (!isTTY) {
      this.notice(text);
      return;
    }
    const bar = "█".repeat(Math.round(BAR_CELLS * fraction)).padEnd(BAR_CELLS, "░");
    process.stderr.write(`\r\x1b[K${`${bar} ${text}`.slice(0, (columns || 80) - 1)}`);
    this.barVisible = true;
  };

  print(text: string): void {
    this.clear();
    process.stdout.write(text.endsWith("\n") ? text : `${text}\n`);
  }

  /** One JSON document, or else paragraphs for people. */
  result(json: boolean | undefined, result: object, paragraphs: () => string[]): void {
    this.print(json ? JSON.stringify(result, null, 2) : paragraphs().join("\n\n"));
  }
}
