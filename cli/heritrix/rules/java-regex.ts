import { InputError, messageOf } from "../../../crds/values/input-error.ts";
import { wholeMatch } from "../../../crds/values/whole-match.ts";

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

const LOWER = "abcdefghijklmnopqrstuvwxyz";
const LETTERS = LOWER + LOWER.toUpperCase();

const TOKEN =
  /\\[pP](?:\{.*?\}|.)|\\x\{\w*\}|\\0[0-7]{1,3}|\\x\w\w|\\u\w{4}|\\c.|\\k<\w+>|\\.|\(\?(?:>|[a-zA-Z-]+[:)]|<[A-Za-z]\w*>)|\[\^?\]?|&&|(?:[*+?]|\{\d+,?\d*\})\+|./gsy;

function refuse(what: string, token: string): never {
  throw new InputError(`${what} (${token}) cannot be put in JavaScript's regular expressions. Rewrite the pattern`);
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

/** A piece of a translated pattern. */
interface Part {
  source: string;
  anyCase: boolean;
  /** The members of a class, or one character, if the part is that. */
  members?: string;
}

/** Reads a class from after its opening bracket. */
function classOf(opening: string, tokens: Iterator<string, undefined>): Omit<Part, "anyCase"> {
  // In Java a bracket that comes first is a member.
  let members = opening.endsWith("]") ? "\\]" : "";
  let isAfterSet = false;
  for (let token = tokens.next().value; token !== "]"; token = tokens.next().value) {
    if (token === undefined) throw new InputError("a class of the pattern has no closing bracket");
    if (token === "&&") refuse("an intersection of classes", token);
    // What a negation covers there has changed between versions of Java.
    if (token.startsWith("[") && `${opening}${token}`.includes("^"))
      refuse("a negation with a class in a class", token);
    const isSet = /^(\[|\\[pPhHv])/.test(token);
    const plain = token.startsWith("\\") && token.length > 1 ? escapeOf(token, true) : token;
    const own = token.startsWith("[") ? (classOf(token, tokens).members ?? "") : plain;
    // A dash beside a set makes no range.
    members = isSet || isAfterSet ? members.replace(/(?<!\\)-$/, "\\-") + own.replace(/^-/, "\\-") : members + own;
    isAfterSet = isSet;
  }
  return { source: `${opening.replace("]", "")}${members}]`, members };
}

/** No URI has a line break or a letter beyond ASCII, so of these flags only i makes a difference. */
function anyCaseAfter(token: string, before: boolean): boolean {
  const [, on = "", off = ""] = /^\(\?([ismudU]*)(?:-([ismudU]*))?[:)]$/.exec(token) ?? refuse("the flag", token);
  return (before || on.includes("i")) && !off.includes("i");
}

/** A flag holds to the end of the group that it stands in. */
function partsOf(java: string): Part[] {
  const parts: Part[] = [];
  const outer: boolean[] = [];
  let anyCase = false;
  const unquoted = java.replace(/\\Q.*?(?:\\E|$)|\\./gs, (token) =>
    token[1] === "Q" ? escapeOf(token, false) : token,
  );
  // What ends the pattern has to take all the rest anyway, so it need not be possessive.
  const greedy = unquoted.replace(/(?<=(?:^|[^\\])[.\]](?:[*+]|\{\d+,\}))\+(?=\$?$)/, "");
  const tokens = greedy.matchAll(TOKEN).map(([token]) => token);
  for (const token of tokens) {
    if (token === "(?>") refuse("an atomic group", token);
    if (/^[*+?{].*\+$/.test(token)) refuse("a possessive quantifier", token);
    const isFlag = /^\(\?[a-zA-Z-]/.test(token);
    if (token.startsWith("(") && !(isFlag && token.endsWith(")"))) outer.push(anyCase);
    if (token === ")") anyCase = outer.pop() ?? anyCase;
    if (isFlag) anyCase = anyCaseAfter(token, anyCase);

    if (isFlag) parts.push({ source: token.endsWith(":") ? "(?:" : "", anyCase });
    else if (token.startsWith("[")) parts.push({ ...classOf(token, tokens), anyCase });
    else {
      const source = token.startsWith("\\") && token.length > 1 ? escapeOf(token, false) : token;
      const members = /^([A-Za-z]|\\[xu]\w+)$/.test(source) ? source : /^\[\^?(.*)\]$/s.exec(source)?.[1];
      parts.push({ source, anyCase, members });
    }
  }
  return parts;
}

/** The letters that a part matches only where case is ignored. */
function otherCases({ members }: Part): string {
  if (members === undefined) return "";
  const set = `[${members.replace(/^\^/, "\\^")}]`;
  const exact = new RegExp(set);
  const loose = new RegExp(set, "i");
  return LETTERS.replace(/./g, (letter) => (loose.test(letter) && !exact.test(letter) ? letter : ""));
}

function isBackReference({ source }: Part): boolean {
  return /^\\([1-9]|k<)/.test(source);
}

/** Node 22 has no flag for a part of a pattern, so such a part names its letters in both cases. */
function withBothCases(part: Part): string {
  const { source, anyCase, members = "" } = part;
  if (anyCase && isBackReference(part)) refuse("a back reference that alone ignores case", source);
  const others = anyCase ? otherCases(part).replace(LOWER, "a-z").replace(LOWER.toUpperCase(), "A-Z") : "";
  return others ? `[${source.startsWith("[^") ? "^" : ""}${others}${members.replace(/^-/, "\\-")}]` : source;
}

/** The same pattern for Trawl. Throws an InputError that names what has no counterpart. */
export function fromJavaRegex(java: string): string {
  try {
    const parts = partsOf(java);
    const cased = parts.filter((part) => otherCases(part) || isBackReference(part));
    const pattern =
      cased.length > 0 && cased.every(({ anyCase }) => anyCase)
        ? `(?i)${parts.map(({ source }) => source).join("")}`
        : parts.map(withBothCases).join("");
    wholeMatch(pattern);
    return pattern;
  } catch (error) {
    throw error instanceof SyntaxError ? new InputError(messageOf(error)) : error;
  }
}

/** A translated pattern without its leading (?i), so that it can be joined to one that heeds case. */
export function withoutFlag(pattern: string): string {
  return partsOf(pattern).map(withBothCases).join("");
}

/** Java's `$1`, `$0` and backslashes, and the `${1}` of Heritrix 1. */
export function fromJavaReplacement(format: string): string {
  return format.replace(/\\(.)|\$\{(\d)\}(?=(\d)?)|\$0/g, (_, escaped?: string, group = "0", digitAfter?: string) => {
    if (escaped) return escaped === "$" ? "$$" : escaped;
    return group === "0" ? "$&" : `$${digitAfter ? "0" : ""}${String(group)}`;
  });
}
