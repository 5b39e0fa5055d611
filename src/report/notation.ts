// Mathematics in a chart's words. Between dollar signs, letters are italic, and _ and ^ take a sign or a {group}.

export interface Run {
  text: string;
  italic: boolean;
  /** −1 for a subscript, and 1 for a superscript. */
  level: number;
}

const GREEK = new Map(
  Object.entries({
    alpha: "α",
    beta: "β",
    gamma: "γ",
    delta: "δ",
    epsilon: "ε",
    lambda: "λ",
    mu: "μ",
    sigma: "σ",
    theta: "θ",
  }),
);

function lettered(text: string, level: number): Run[] {
  const runs = text.match(/ln |\p{L}+|\P{L}+/gu) ?? [];
  return runs.map((run) => ({ text: run, level, italic: /^\p{L}+$/u.test(run) }));
}

export function runsOf(markup: string): Run[] {
  return markup.split(/\$([^$]*)\$/).flatMap((part, i) => {
    if (i % 2 === 0) return part ? [{ text: part, italic: false, level: 0 }] : [];
    return part
      .split(/([_^](?:\{[^}]*\}|.))/u)
      .flatMap((piece, j) =>
        j % 2 ? lettered(piece.slice(1).replace(/^\{|\}$/g, ""), piece[0] === "_" ? -1 : 1) : lettered(piece, 0),
      );
  });
}

/** For a table's header, or a screen reader. */
export function plainText(markup: string): string {
  const shifted = ({ text, level }: Run): string =>
    level ? text.replace(/\d/g, (digit) => (level < 0 ? "₀₁₂₃₄₅₆₇₈₉" : "⁰¹²³⁴⁵⁶⁷⁸⁹")[Number(digit)]) : text;
  return runsOf(markup).map(shifted).join("");
}

/** A parameter's name as a physicist would print it: zi gets a subscript, and mu becomes μ. */
export function symbolOf(name: string): string {
  const [, letter, index] = /^(\p{L}+)_(\w+)$/u.exec(name) ??
    /^(\p{L})(\p{L}|\d+)$/u.exec(GREEK.has(name) ? "" : name) ?? [name, name];
  const base = GREEK.get(letter) ?? letter;
  return base.length > 1 ? name : `$${base}${index ? `_{${index}}` : ""}$`;
}
