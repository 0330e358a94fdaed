// What YAML picks up when it is copied from a web page, a chat, a word processor or a terminal.
// No message quotes the text, which may be a Secret's.
import { type Document, isPair, isScalar, type Scalar, visit } from "yaml";

export interface Finding {
  offset: number;
  /** With the fix. */
  cause: string;
  /** It is worth a warning, but the file can be used. */
  mayBeMeant?: boolean;
}

const SPACES = "\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000";
/** Without the joiners, which some scripts need. */
const INVISIBLES = "\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff";

const ODD = new RegExp(`[${SPACES}${INVISIBLES}]`);
const SPACE = new RegExp(`[${SPACES}]`);
const INVISIBLE = new RegExp(`[${INVISIBLES}]|(?<![^ -~])[\u200c\u200d](?![^ -~])`);
/** In a value of several lines, where the next field or item was meant to begin. */
const ODD_INDENT = new RegExp(`(?<=\\n[ \\t]{0,200}-?)[${SPACES}]`);
const AT_EDGE = new RegExp(`(?<=^([\\w./]{1,100}:|-)?)[${SPACES}]|[${SPACES}]($|#)`);
const BEFORE_VALUE = /^[^\w#"'-]*(-.|[\w./]+:.)?/;
const IN_CURLY_QUOTES = /^[“”„‘’«].*[“”‘’»"']$/s;

const CURLY_QUOTES = "has curly quotes, which YAML takes as a part of the text. Replace them with \" or '";

/** Tried on each line of a file that cannot be read. */
const MARKS: [RegExp, string][] = [
  [/^\s*(```|~~~)/, "is a Markdown code fence. Remove it, and any text outside the fences"],
  [
    /^\s*([$%❯] |\S+@\S+[$#%] |\[\S+@[^\]]+\][$#] |PS \S+> |(sudo )?(cat|kubectl|oc|tee|trawl) [^:]*$)/,
    "is a shell command, not YAML. Remove it, and keep only the manifest",
  ],
  [/^\s*(EOF|EOT|EOM|END|YAML)\s*$/, "ends a shell's here-document, and is not YAML. Remove it"],
  [/^> +(apiVersion|kind):/, "begins with >, from a shell's prompt or a quotation. Remove the > from every line"],
  [/^ *\t\s*[^\s#]/, "is indented with a tab, which YAML does not allow. Indent with spaces"],
  [/^\s*[–—•] /, "begins with a long dash or a bullet. Begin an item of a list with - and a space"],
  [/^\s*&(nbsp|#160);/, "is indented with HTML's &nbsp;. Replace each with a space"],
];

function oddCharacter(char: string): string {
  const code = `U+${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
  if (!SPACE.test(char)) return `has an invisible character (${code}), which YAML takes as text. Delete it`;
  const name = /[\u00a0\u2007\u202f]/.test(char) ? "a no-break space" : "a typographic space";
  return `has ${name} (${code}), which YAML takes as text, not as a space. Replace each with an ordinary space`;
}

function findingIn(source: string, start: number, pattern: RegExp): Finding | undefined {
  const index = source.search(pattern);
  return index < 0 ? undefined : { offset: start + index, cause: oddCharacter(source.charAt(index)) };
}

function findingOf({ type, range }: Scalar, isKey: boolean, fields: unknown[], text: string): Finding | undefined {
  const [start = 0, end = 0] = range ?? [];
  const source = text.slice(start, end);
  // Prose may have any character, and the reader of lists trims seeds.
  const isFree =
    !isKey && (["description", "seeds"].includes(String(fields.at(-1))) || fields.at(-2) === "annotations");
  if (type !== "PLAIN") {
    const found = isFree || type?.startsWith("BLOCK") ? undefined : findingIn(source, start, INVISIBLE);
    return found && { ...found, mayBeMeant: true };
  }
  if (isFree) return findingIn(source, start, ODD_INDENT);
  const patterns = isKey || fields.length === 0 ? [ODD, INVISIBLE] : [AT_EDGE, ODD_INDENT, INVISIBLE];
  const found = patterns.map((pattern) => findingIn(source, start, pattern)).find(Boolean);
  if (found) return found;
  if (IN_CURLY_QUOTES.test(source)) return { offset: start, cause: CURLY_QUOTES };
  const inner = findingIn(source, start, SPACE);
  return inner && { ...inner, cause: `${inner.cause}, or put the value in quotes if it is meant`, mayBeMeant: true };
}

/** Keys and values that are valid YAML, but not what they look like. Other programs' documents are left alone. */
export function misreadScalars(document: Document, text: string): Finding[] {
  const source = text.slice(document.range?.[0], document.range?.[2]);
  if (!/[^\0-\x7f]/.test(source) || !/trawl\.dev\/|kind\W{1,5}(Crawl|ConfigMap|Secret)/.test(source)) return [];
  const findings: Finding[] = [];
  visit(document, {
    Scalar(key, scalar, path) {
      const fields = path.filter(isPair).map((pair) => (isScalar(pair.key) ? pair.key.value : undefined));
      const finding = findingOf(scalar, key === "key", fields, text);
      if (finding) findings.push(finding);
    },
  });
  return findings;
}

/** The offsets of the text within quotes and blocks, where anything may stand. */
function literalOffsets(documents: Document[], length: number): Uint8Array {
  const literal = new Uint8Array(length);
  for (const document of documents) {
    visit(document, {
      Scalar(key, { type, range }) {
        if (type !== "PLAIN" && key === "value" && range) literal.fill(1, range[0], range[1]);
      },
    });
  }
  return literal;
}

/** Why a file could not be read, as far as that comes from pasting. */
export function causesOfFailure(documents: Document[], text: string): Finding[] {
  const literal = literalOffsets(documents, text.length);
  const errors = documents.flatMap((document) => document.errors.slice(0, 1).map(({ pos }) => pos[0]));
  const errorLines = new Set(errors.map((offset) => text.lastIndexOf("\n", offset - 1) + 1));
  return [...text.matchAll(/^.+/gm)].flatMap(({ 0: whole, index: offset }) => {
    const line = whole.slice(0, 500);
    const hasError = errorLines.has(offset);
    if (literal[offset] && !hasError) return [];
    const [, cause] = MARKS.find(([mark]) => mark.test(line)) ?? [];
    // Tabs are allowed in some places, such as within brackets.
    if (cause && (errors.length > 0 || !line.includes("\t"))) return { offset, cause };
    const odd = findingIn(BEFORE_VALUE.exec(line)?.[0] ?? "", offset, ODD);
    if (odd || !hasError) return odd ?? [];
    return /(^|[:[,-])\s*[“„‘«]/.test(line) ? { offset, cause: CURLY_QUOTES } : (findingIn(line, offset, ODD) ?? []);
  });
}
