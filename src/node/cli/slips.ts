// Catches words that would be misread, before the parser sees them, and points to the right form.
import type { Command } from "commander";
import { InputError } from "../../common/errors.js";
import { alternatives } from "../../common/spelling.js";

/** By flag, or by command and flag. */
const POINTERS: Record<string, string> = {
  "--gpu": "choose the back end with --backend gpu",
  "--cpu": "choose the back end with --backend cpu",
  "--device": "choose the back end with --backend, and a card with --adapter",
  "--format": "results are printed with --json or --csv",
  "--output": "send --json or --csv to a file with >, or draw one with --plot",
  "-o": "send --json or --csv to a file with >, or draw one with --plot",
  "scan --r": "scan varies r by itself; give its values as --values 0.4..0.8:21",
  "scan --zi": "scan varies zi at the ze of --ze; give its values as --values 1..4:21",
  "critical --r": "r is what critical finds; fix --ze or --zi to leave full packing",
  "line --zi": "a line at fixed values of zi is --model rods --vary ze --set zi=2..10:5",
  "bulk --width": "bulk is the endless lattice, which has no width; spectrum solves a strip",
  "bulk -L": "bulk is the endless lattice, which has no width; spectrum solves a strip",
  "line --r": "full packing has one critical r, which critical finds",
};

function flagsOf({ options }: Command): string[] {
  return options.flatMap(({ short, long }) => [short ?? [], long ?? []].flat());
}

function pointer(program: Command, command: Command, flag: string): string {
  const own = flagsOf(command);
  const direct = POINTERS[`${command.name()} ${flag}`] ?? POINTERS[flag];
  const alike = own.find((other) => other.toLowerCase() === `--${flag.replace(/^-+/, "").toLowerCase()}`);
  if (alike || (/^-+l$/i.test(flag) && own.includes("--width"))) return `did you mean ${alike ?? "-L"}?`;
  if (direct) return direct;
  const others = program.commands.filter((other) => flagsOf(other).includes(flag)).map((other) => other.name());
  if (others.length) return `it belongs to ${others.join(", ")}`;
  // Short names are parameters more often than slips.
  const near = flag.length > 5 ? alternatives(flag, own) : "";
  if (near.endsWith("?")) return near.replaceAll('"', "");
  const setting = own.includes("--set")
    ? `a model's parameter is given as --set ${flag.replace(/^-+/, "")}=VALUE, and `
    : "";
  return `${setting}polyrods ${command.name()} --help lists the flags`;
}

function isFlag(word: string): boolean {
  return /^(--|-[a-z])/i.test(word);
}

/** The words for the parser. It takes two names for a flag, so `-L`, the third, is spelt out here. */
export function checkedWords(program: Command, given: readonly string[]): string[] {
  // Wrappers are often given their command after two dashes.
  const dashes = given.findIndex((word, i) => word === "--" && ["line", "bulk"].includes(given[i + 1]));
  if (given[0] === "slurm" && dashes > 0) return checkedWords(program, given.toSpliced(dashes, 1));
  const command = program.commands.find((each) => each.name() === given[0]);
  if (!command || given.some((word) => ["--help", "-h", "--version", "-V", "--"].includes(word))) return [...given];
  const words = flagsOf(command).includes("--width")
    ? given.map((word) => word.replace(/^-L$/, "--width").replace(/^-L=?(?=\d)/, "--width="))
    : [...given];
  let lastFlag = "";
  let positions = command.registeredArguments.length;
  for (let i = 1; i < words.length; i++) {
    const [flag, attached] = words[i].split(/=(.*)/s);
    if (!isFlag(flag)) {
      if (positions-- > 0) continue;
      if (lastFlag === "--set" && attached !== undefined) {
        words.splice(i++, 0, lastFlag);
        continue;
      }
      if (
        flagsOf(command).includes("--model") &&
        (/\.jsonc?$/i.test(words[i]) || i === 1) &&
        !["--csv", "--json"].includes(words[i - 1])
      )
        throw new InputError(`"${words[i]}" belongs to no flag; a model is given as --model ${words[i]}`);
      if (["--csv", "--json"].includes(words[i - 1]))
        throw new InputError(
          `${words[i - 1]} prints its result; send that to a file with ${words[i - 1]} > ${words[i]}`,
        );
      throw new InputError(`"${words[i]}" belongs to no flag; join a flag's values with commas, as in 0.5,0.6`);
    }
    const option = command.options.find(({ short, long }) => flag === short || flag === long);
    if (!option)
      throw new InputError(`unknown option '${flag}' for ${command.name()}; ${pointer(program, command, flag)}`);
    lastFlag = flag;
    const value = attached ?? words[i + 1] ?? "";
    if (option.required && isFlag(value)) throw new InputError(`${flag} needs a value, and ${value} is a flag`);
    if (attached === undefined && (option.required || (option.optional && !isFlag(value)))) i++;
  }
  return words;
}
