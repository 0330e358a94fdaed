import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { wholeMatch } from "../../crds/values/patterns.ts";

/** URIs are ASCII by the time that they are matched, so Unicode's classes need only their ASCII part. */
const CLASSES = new Map(
  Object.entries({
    "Lower Ll javaLowerCase": "a-z",
    "Upper Lu javaUpperCase": "A-Z",
    "Alpha L IsAlphabetic IsLetter": "A-Za-z",
    "Digit N Nd IsDigit": "0-9",
    Alnum: "A-Za-z0-9",
    XDigit: "0-9A-Fa-f",
    Punct: "!-/:-@\\[-`{-~",
    Graph: "!-~",
    Print: " -~",
    Blank: " \\t",
    "Space javaWhitespace": "\\s",
    Cntrl: "\\x00-\\x1f\\x7f",
    ASCII: "\\x00-\\x7f",
  }).flatMap(([names, members]) => names.split(" ").map((name) => [name, members] as const)),
);
const ESCAPES: Record<string, string> = {
  A: "^",
  z: "$",
  Z: "$",
  R: "(?:\\r\\n|[\\n\\v\\f\\r])",
  e: "\\x1b",
  a: "\\x07",
};
const SETS: Record<string, string> = { h: " \\t", v: "\\n\\v\\f\\r" };

const TOKEN =
  /\\Q.*?(?:\\E|$)|\\[pP](?:\{.*?\}|.)|\\x\{\w*\}|\\0[0-7]{1,3}|\\.|\(\?(?:>|[a-zA-Z-]+[:)])|\[\^?\]?|&&|(?:[*+?]|\{\d+,?\d*\})\+|./gsy;

function refuse(what: string, token: string): never {
  throw new InputError(`${what} (${token}) cannot be put in JavaScript's regular expressions`);
}

function escapeOf(token: string, inClass: boolean): string {
  const letter = token.charAt(1);
  const character = (code: number): string =>
    code > 0xffff ? refuse("a character beyond 16 bits", token) : `\\u${code.toString(16).padStart(4, "0")}`;
  if (letter === "Q") return token.replace(/^\\Q|\\E$/g, "").replace(/[\\^$.*+?()[\]{}|-]/g, "\\$&");
  if (letter === "0") return character(Number.parseInt(token.slice(2), 8));
  if (token.startsWith("\\x{")) return character(Number.parseInt(token.slice(3), 16));
  if (/[GXN]/.test(letter)) refuse("the escape", token);
  const members = /p/i.test(letter)
    ? (CLASSES.get(token.slice(2).replace(/[{}]/g, "")) ?? refuse("the character class", token))
    : SETS[letter.toLowerCase()];
  if (!members) return ESCAPES[letter] ?? token;
  const negated = letter < "a";
  if (inClass && negated) refuse("a negated class within a class", token);
  return inClass ? members : `[${negated ? "^" : ""}${members}]`;
}

/** The same pattern for Trawl. Throws an InputError that names what has no counterpart. */
export function fromJavaRegex(java: string): string {
  // No URI has a line break or a letter beyond ASCII, so only i makes a difference.
  const [, caret = "", flags = "", rest = ""] = /^(\^?)((?:\(\?[ismud]+\))*)(.*)$/s.exec(java) ?? [];
  let pattern = flags.includes("i") ? `(?i)${caret}` : caret;
  let inClass = false;
  for (const [token] of rest.matchAll(TOKEN)) {
    if (token.startsWith("\\") && token.length > 1) pattern += escapeOf(token, inClass);
    else if (inClass) {
      if (token === "&&") refuse("an intersection of classes", token);
      if (token.startsWith("[")) refuse("a class within a class", token);
      inClass = token !== "]";
      pattern += token;
    } else if (token.startsWith("[")) {
      // In Java a bracket that comes first is a member.
      pattern += token.replace("]", "\\]");
      inClass = true;
    } else if (token === "(?>") refuse("an atomic group", token);
    else if (token.startsWith("(?")) refuse("a flag other than a leading (?i)", token);
    else if (token.length > 1 && token.endsWith("+")) refuse("a possessive quantifier", token);
    else pattern += token;
  }
  try {
    wholeMatch(pattern);
  } catch (error) {
    throw new InputError(messageOf(error));
  }
  return pattern;
}
