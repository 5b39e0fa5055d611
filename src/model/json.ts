// JSON as people write it, with comments and trailing commas.

import { createScanner, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { InputError } from "../common/errors.js";
import { MODEL_LIMITS } from "./limits.js";

/** The parser recurses, so depth is bounded before it runs. */
function checkNesting(text: string): void {
  const scanner = createScanner(text, true);
  for (let depth = 0; scanner.getPosition() < text.length; ) {
    scanner.scan();
    const first = text[scanner.getTokenOffset()];
    if (first === "]" || first === "}") depth = Math.max(0, depth - 1);
    if ((first === "[" || first === "{") && ++depth > MODEL_LIMITS.nesting)
      throw new InputError(`its brackets nest deeper than the limit of ${MODEL_LIMITS.nesting}`);
  }
}

export function parseJson(given: string): unknown {
  // Text that is copied from a page or a document has other spaces, such as non-breaking ones.
  const text = given.replace(/\p{Zs}/gu, " ");
  const lineOf = (offset: number): string => `line ${text.slice(0, offset).split("\n").length}`;
  const contentOf = ({ type, value, children = [] }: Node): unknown => {
    if (type === "array") return children.map(contentOf);
    if (type !== "object") return value;
    const entries = new Map<string, unknown>();
    for (const property of children) {
      const [key, content] = property.children as Node[];
      if (entries.has(key.value)) throw new InputError(`${lineOf(key.offset)}: "${key.value}" is given twice`);
      entries.set(key.value, contentOf(content));
    }
    return Object.fromEntries(entries);
  };

  checkNesting(text);
  if (text.trim() === "") throw new InputError("it is empty");
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  if (!errors.length) return contentOf(tree as Node);
  const [{ error, offset, length }] = errors;
  const fault = printParseErrorCode(error).replace(/\B[A-Z]/g, " $&");
  const place = length ? JSON.stringify(text.slice(offset, offset + Math.min(length, 24))) : "the end";
  throw new InputError(`${lineOf(offset)} is not JSON: ${fault.toLowerCase()}, at ${place}`);
}
