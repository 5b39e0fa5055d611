// What goes with a result: its warnings, its link, its files, and the commands that repeat it.

import { download, find, make } from "./dom.js";
import type { Settings } from "./settings.js";

export interface Takeaway {
  warnings: readonly string[];
  /** Without the program's name. */
  commands: string[];
  /** By file name. */
  files: Record<string, () => string>;
}

const COPY = "Copy link";

/** Returns the function that fills the `.warnings` and the `.takeaway` within this element, or empties them. */
export function takeawayPanel(selector: string, settings: Settings): (content: Takeaway | undefined) => void {
  const [remarks, container] = [".warnings", ".takeaway"].map((part) => find(`${selector} ${part}`));
  const copy = make("button", { type: "button" });
  copy.addEventListener("click", async () => {
    // Only a secure page has a clipboard.
    const done = await navigator.clipboard?.writeText(settings.link).then(
      () => true,
      () => false,
    );
    copy.textContent = done ? "Copied" : "Copy it from the address bar";
  });
  settings.watchAll(() => copy.replaceChildren(COPY));
  return (content) => {
    remarks.replaceChildren(...(content?.warnings ?? []).map((warning) => make("p", {}, `Warning: ${warning}.`)));
    container.replaceChildren();
    if (!content) return;
    const buttons = Object.entries(content.files).map(([name, text]) => {
      const button = make("button", { type: "button", "data-file": name }, `Save ${name}`);
      button.addEventListener("click", () => download(name, text()));
      return button;
    });
    // A line may break between words, but not at a flag's dashes.
    const commands = content.commands.map((command) =>
      make("code", {}, "polyrods", ...command.split(" ").flatMap((word) => [" ", make("span", {}, word)])),
    );
    container.append(make("div", { class: "row" }, copy, ...buttons), ...commands);
  };
}
