import type { Tokens } from "./tokens.ts";

/** What the tokens around a string say that the script does with it. */
export type StringUse =
  /** A module specifier. */
  | "import"
  /** `new URL(…, import.meta.url)` and the like, which are relative to the script. */
  | "besideScript"
  /** A script that runs apart from the page, and one that such a script loads. */
  | "worker"
  | "script"
  /** A module of an AMD loader, named without its extension. */
  | "amd"
  /** It is requested, as it stands. */
  | "loaded"
  /** It goes by a name such as `url`. */
  | "named"
  | "plain"
  /** It is compared, searched for or shown, or it names a module that is in the bundle. */
  | "unloaded";

const LOADING_CALL = /^(fetch|Request|Audio|getJSON|getScript|loadScript|loadSource|addModule|instantiateStreaming)$/;
const WORKER_CALL = /^(Shared)?Worker$/;
const NAMING_CALL = /^(URL|open|ajax|get|navigate|redirect|push|(pre)?load\w*|\w*(Url|URL|Src|Source|Image|Icon))$/;
const OTHER_CALL =
  /^(_*(webpack_)?require_*|define|split|join|(lastI|i)ndexOf|includes|(starts|ends)With|replace(All)?|match|test|search|RegExp|\w*Error|log|warn|error|debug|querySelector(All)?|closest|matches|is)$/;
const URL_NAME =
  /url|uri|src|source|href|link|path|file|image|img|icon|logo|poster|thumb|photo|picture|background|video|audio|home|page|spec|data|manifest|^to$/i;
/** Text for people, such as a manual's mention of a file. */
const SHOWN_NAME = /^(children|title|label|caption|description|message|placeholder|innerText|textContent)$/;
const COMPARISON = /^([=!]==?|case|in)$/;

/** The tokens of an expression: its first, and the one after its last. */
interface Span {
  start: number;
  end: number;
}

function isScriptsOwnUrl(tokens: Tokens, index: number): boolean {
  return (
    tokens.spells(index, "import", ".", "meta", ".", "url") || tokens.spells(index, "document", ".", "currentScript")
  );
}

function useAsFirstArgument(tokens: Tokens, { end }: Span, open: number, callee: string): StringUse {
  const owner = tokens.at(open - 2) === "." ? tokens.at(open - 3) : "";
  if (callee === "import" || (callee === "resolve" && owner === "meta")) return "import";
  if (callee === "URL" && tokens.at(end) === "," && isScriptsOwnUrl(tokens, end + 1)) return "besideScript";
  if (WORKER_CALL.test(callee) || (callee === "register" && owner === "serviceWorker")) return "worker";
  if (LOADING_CALL.test(callee) || (owner === "location" && /^(assign|replace)$/.test(callee))) return "loaded";
  if (OTHER_CALL.test(callee)) return "unloaded";
  return NAMING_CALL.test(callee) ? "named" : "plain";
}

function useAsArgument(tokens: Tokens, span: Span, open: number): StringUse {
  const callee = tokens.nameAt(open - 1) ?? "";
  if (callee === "importScripts") return "script";
  if (span.start === open + 1) return useAsFirstArgument(tokens, span, open, callee);
  const first = span.start === open + 3 ? (tokens.stringAt(open + 1) ?? "") : "";
  if (callee === "open" && /^get$/i.test(first)) return "loaded";
  if (/^(setAttribute|attr|prop)$/.test(callee) && first === "src") return "loaded";
  return first.length < 30 && URL_NAME.test(first) ? "named" : "plain";
}

function useAsValue(tokens: Tokens, sign: number): StringUse {
  const name = tokens.keyAt(sign - 1) ?? "";
  const isAssigned = tokens.at(sign) === "=";
  const isOfLocation = name === "location" || (name === "href" && tokens.at(sign - 3) === "location");
  // The folder of webpack's output.
  if (isAssigned && tokens.spells(sign - 2, ".", "p")) return "unloaded";
  if (isAssigned && (isOfLocation || (name === "src" && tokens.at(sign - 2) === "."))) return "loaded";
  return tokens.at(sign - 2) === "?" ? "plain" : useUnder(name);
}

/** For the value of a variable or a property. */
export function useUnder(name: string): StringUse {
  if (SHOWN_NAME.test(name)) return "unloaded";
  return name.length < 40 && URL_NAME.test(name) ? "named" : "plain";
}

function useInArray(tokens: Tokens, open: number): StringUse {
  const before = tokens.at(open - 1);
  if (before === "(" && /^(require(js)?|define)$/.test(tokens.at(open - 2))) return "amd";
  if (before === "," && tokens.at(open - 4) === "define") return "unloaded";
  return before === ":" || before === "=" ? useAsValue(tokens, open - 1) : "plain";
}

/** The keys of a bundle's modules are their source files, and their values are functions or lists of imports. */
function useAsKey(tokens: Tokens, value: number): StringUse {
  return /Literal$/.test(tokens.typeAt(value) ?? "") && tokens.typeAt(value) !== "NumericLiteral"
    ? "plain"
    : "unloaded";
}

export function useOf(tokens: Tokens, span: Span): StringUse {
  const before = tokens.at(span.start - 1);
  const after = tokens.at(span.end);
  const open = tokens.parentOf(span.start);
  const bracket = tokens.at(open);
  if (before === "import" || before === "from") return "import";
  if (COMPARISON.test(before) || COMPARISON.test(after)) return "unloaded";
  if (before === ":" || before === "=") return useAsValue(tokens, span.start - 1);
  if (span.start !== open + 1 && before !== ",") return "plain";
  if (bracket === "{")
    return after === ":" || after === "(" ? useAsKey(tokens, after === ":" ? span.end + 1 : -1) : "plain";
  if (bracket === "[") return useInArray(tokens, open);
  return bracket === "(" ? useAsArgument(tokens, span, open) : "plain";
}
