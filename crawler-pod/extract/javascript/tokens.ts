import jsTokens, { type Token } from "js-tokens";

/** A script is read in windows of about this many tokens, which bounds the memory that it takes. */
const WINDOW = 150_000;
/** Drawings and maps are mostly these, which hold no URL and would be a token every three bytes. */
const NUMBER_LIST = /\[[\d, .-]{12,}\]/g;
const ESCAPE = /\\(?:u\{([\da-fA-F]{1,6})\}|u([\da-fA-F]{4})|x([\da-fA-F]{2})|([0-3][0-7]{0,2})|(\r\n|[^]))/g;
const SHORT_ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f", v: "\v" };

function unescaped(literal: string): string {
  if (!literal.includes("\\")) return literal;
  return literal.replace(
    ESCAPE,
    (_, point?: string, long?: string, short?: string, octal?: string, char: string = "") => {
      const hex = point ?? long ?? short;
      if (hex) return String.fromCodePoint(Math.min(Number.parseInt(hex, 16), 0x10ffff));
      if (octal) return String.fromCharCode(Number.parseInt(octal, 8));
      return /^[\r\n\u2028\u2029]/.test(char) ? "" : (SHORT_ESCAPES[char] ?? char);
    },
  );
}

/** A run of a script's tokens, without its spaces and comments. Any index may be asked about. */
export class Tokens {
  private readonly list: Token[];
  /** For each bracket, and each end of a template, the index of the other. */
  private readonly partners: Int32Array;
  /** For each token, the index of the bracket that it is in. */
  private readonly parents: Int32Array;

  constructor(list: Token[]) {
    this.list = list;
    this.partners = new Int32Array(list.length).fill(-1);
    this.parents = new Int32Array(list.length);
    const open: number[] = [];
    for (let index = 0; index < list.length; index++) {
      const opener = this.closes(index) ? open.pop() : undefined;
      if (opener !== undefined) {
        this.partners[opener] = index;
        this.partners[index] = opener;
      }
      this.parents[index] = open.at(-1) ?? -1;
      if (this.opens(index)) open.push(index);
    }
  }

  get length(): number {
    return this.list.length;
  }

  typeAt(index: number): Token["type"] | undefined {
    return this.list[index]?.type;
  }

  /** As it is written, so a string has its quotes. Empty outside the window. */
  at(index: number): string {
    return this.list[index]?.value ?? "";
  }

  nameAt(index: number): string | undefined {
    return this.typeAt(index) === "IdentifierName" ? this.at(index) : undefined;
  }

  /** The value of a string, or of a template with no substitution. */
  stringAt(index: number): string | undefined {
    const token = this.list[index];
    if (token?.type !== "StringLiteral" && token?.type !== "NoSubstitutionTemplate") return undefined;
    return token.closed ? unescaped(token.value.slice(1, -1)) : undefined;
  }

  /** The text of one piece of a template that has substitutions. */
  templateTextAt(index: number): string {
    return unescaped(this.at(index).slice(1, this.typeAt(index) === "TemplateTail" ? -1 : -2));
  }

  /** A property's name, however it is written. */
  keyAt(index: number): string | undefined {
    if (this.typeAt(index) === "NumericLiteral") return String(Number(this.at(index)));
    return this.nameAt(index) ?? this.stringAt(index);
  }

  /** Whether these tokens begin at the index. */
  spells(index: number, ...texts: string[]): boolean {
    return texts.every((text, offset) => this.at(index + offset) === text);
  }

  /** A string or a regular expression that has no end. What follows it on its line is a part of it. */
  isBroken(index: number): boolean {
    return (this.list[index] as { closed?: boolean } | undefined)?.closed === false;
  }

  opens(index: number): boolean {
    const text = this.at(index);
    return text === "(" || text === "[" || text === "{" || this.typeAt(index) === "TemplateHead";
  }

  closes(index: number): boolean {
    const text = this.at(index);
    return text === ")" || text === "]" || text === "}" || this.typeAt(index) === "TemplateTail";
  }

  /** -1 if it has none. */
  partnerOf(index: number): number {
    return this.partners[index] ?? -1;
  }

  /** -1 at the top. */
  parentOf(index: number): number {
    return this.parents[index] ?? -1;
  }

  /** The index after a token, or after all that it brackets. */
  after(index: number): number {
    return Math.max(index, this.partnerOf(index)) + 1;
  }
}

function isSignificant({ type }: Token): boolean {
  return type !== "WhiteSpace" && type !== "LineTerminatorSequence" && !type.endsWith("Comment");
}

/**
 * The tokens of a script, valid or not, in linear time. `onRest` is given what is left if the tokenizer gives up, as it
 * does on a single token of many megabytes.
 */
export function* tokenWindows(script: string, onRest: (text: string) => void): Generator<Tokens> {
  const source = script.replace(NUMBER_LIST, "[]");
  const tokens = jsTokens(source)[Symbol.iterator]();
  let list: Token[] = [];
  for (let position = 0; position < source.length;) {
    let token: Token;
    try {
      token = tokens.next().value as Token;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      onRest(source.slice(position));
      break;
    }
    position += token.value.length;
    if (isSignificant(token)) list.push(token);
    if (list.length < (token.value === ";" ? WINDOW : 2 * WINDOW)) continue;
    yield new Tokens(list);
    list = [];
  }
  yield new Tokens(list);
}
