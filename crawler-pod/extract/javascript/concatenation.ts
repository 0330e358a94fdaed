// Reads an expression that builds a string: a literal, a template, or several things with + between them.
import type { Tokens } from "./tokens.ts";

const MAX_OPERAND_STEPS = 40;
const MAX_NESTING = 3;
/** Words that an operand may follow with nothing in between. */
const KEYWORD = /^(return|typeof|case|in|of|else|do|throw|yield|await|void|new|import|from|default|if|while|for)$/;

export type Part =
  | { kind: "text"; text: string }
  /** `name` is the last in a chain of properties, and empty for anything else. `choices` are the literals that it may be. */
  | { kind: "variable"; name: string; choices?: string[] }
  /** A lookup in an object literal, by the variable `key`. With `orKey`, a key that it lacks stands for itself. */
  | { kind: "table"; entries: Map<string, string>; key: string; orKey: boolean };

export interface Concatenation {
  start: number;
  /** The index after its last token. */
  end: number;
  parts: Part[];
  /** The tokens whose text is in `parts`. */
  literals: number[];
}

function isDot(text: string): boolean {
  return text === "." || text === "?.";
}

function endsValue(tokens: Tokens, index: number): boolean {
  const name = tokens.nameAt(index);
  if (name !== undefined) return !KEYWORD.test(name) || isDot(tokens.at(index - 1));
  return tokens.closes(index) || /Literal$|Template$/.test(tokens.typeAt(index) ?? "");
}

/** Where the operand that ends at `last` begins. */
function operandStart(tokens: Tokens, last: number): number | undefined {
  let index = last;
  for (let step = 0; step < MAX_OPERAND_STEPS && endsValue(tokens, index); step++) {
    const first = tokens.closes(index) ? tokens.partnerOf(index) : index;
    const isApplied = /^[([]$/.test(tokens.at(first)) && endsValue(tokens, first - 1);
    if (isDot(tokens.at(first - 1))) index = first - 2;
    else if (isApplied) index = first - 1;
    else return first < 0 ? undefined : first;
  }
  return undefined;
}

/** The index after the operand that begins at `first`, with its properties and calls. */
function operandEnd(tokens: Tokens, first: number): number {
  let index = tokens.after(first);
  for (let step = 0; step < MAX_OPERAND_STEPS; step++) {
    const text = tokens.at(index);
    if (isDot(text)) index += 2;
    else if (text === "(" || text === "[") index = tokens.after(index);
    else break;
  }
  return index;
}

class Reader {
  readonly parts: Part[] = [];
  readonly literals: number[] = [];
  private readonly tokens: Tokens;

  constructor(tokens: Tokens) {
    this.tokens = tokens;
  }

  /** Gives the index after the last operand. */
  readSum(start: number, nesting: number): number {
    for (let first = start; ;) {
      const end = operandEnd(this.tokens, first);
      this.readOperand(first, end, nesting);
      if (this.tokens.at(end) !== "+") return end;
      first = end + 1;
    }
  }

  private readOperand(first: number, end: number, nesting: number): void {
    const { tokens } = this;
    const text = tokens.stringAt(first);
    const next = tokens.after(first);
    if (text !== undefined) this.addText(text, first);
    else if (tokens.typeAt(first) === "TemplateHead" && nesting < MAX_NESTING) this.readTemplate(first, nesting);
    else if (tokens.typeAt(first) === "NumericLiteral") this.addText(tokens.keyAt(first) ?? "", first);
    else return void this.parts.push(this.tableAt(first) ?? this.specialCaseAt(first) ?? this.variableAt(first, end));
    // Compilers turn templates into these calls.
    for (let dot = next; dot < end && tokens.spells(dot, ".", "concat", "("); dot = tokens.after(dot + 2))
      this.readList(dot + 3, tokens.partnerOf(dot + 2), nesting);
  }

  private readTemplate(head: number, nesting: number): void {
    const { tokens } = this;
    const tail = tokens.partnerOf(head);
    let piece = head;
    while (piece < tail) {
      this.addText(tokens.templateTextAt(piece), piece);
      let next = piece + 1;
      while (next < tail && tokens.typeAt(next) !== "TemplateMiddle") next = tokens.after(next);
      this.readWhole(piece + 1, next, nesting);
      piece = next;
    }
    this.addText(tokens.templateTextAt(piece), piece);
  }

  private readList(start: number, end: number, nesting: number): void {
    for (let first = start; first < end;) {
      let comma = first;
      while (comma < end && this.tokens.at(comma) !== ",") comma = this.tokens.after(comma);
      this.readWhole(first, comma, nesting);
      first = comma + 1;
    }
  }

  /** For a substitution or an argument, which may be any expression. */
  private readWhole(start: number, end: number, nesting: number): void {
    const inner = new Reader(this.tokens);
    const table = this.tableAt(start);
    if (table) this.parts.push(table);
    else if (nesting < MAX_NESTING && inner.readSum(start, nesting + 1) === end) {
      for (const part of inner.parts) this.parts.push(part);
      for (const literal of inner.literals) this.literals.push(literal);
    } else this.parts.push(this.choiceIn(start, end));
  }

  private addText(text: string, index: number): void {
    this.parts.push({ kind: "text", text });
    this.literals.push(index);
  }

  /** `{1: "a"}[id]` or `{1: "a"}[id] || id`, in any parentheses. */
  private tableAt(first: number): Part | undefined {
    const { tokens } = this;
    let brace = first;
    while (tokens.at(brace) === "(" && brace < first + MAX_NESTING) brace++;
    if (tokens.at(brace) !== "{") return undefined;
    const close = tokens.partnerOf(brace);
    const bracket = tokens.at(close + 1) === ")" ? close + 2 : close + 1;
    const key = tokens.nameAt(bracket + 1);
    if (close < 0 || key === undefined || !tokens.spells(bracket, "[", key, "]")) return undefined;
    const entries = new Map<string, string>();
    for (let index = brace + 1; index < close; index += 4) {
      const name = tokens.keyAt(index);
      const value = tokens.stringAt(index + 2);
      if (name === undefined || value === undefined) return undefined;
      entries.set(name, value);
    }
    for (let index = brace + 1; index < close; index++) this.literals.push(index);
    return { kind: "table", entries, key, orKey: tokens.spells(bracket + 3, "||", key) };
  }

  /** `(1 === id ? "a" : id)`, which is how a bundler writes a table of one entry. */
  private specialCaseAt(first: number): Part | undefined {
    const { tokens } = this;
    const key = tokens.nameAt(first + 7);
    const value = tokens.stringAt(first + 5);
    const id = tokens.keyAt(tokens.at(first + 1) === key ? first + 3 : first + 1);
    if (tokens.partnerOf(first) !== first + 8 || tokens.at(first + 2) !== "===") return undefined;
    if (key === undefined || value === undefined || id === undefined) return undefined;
    this.literals.push(first + 5);
    return { kind: "table", entries: new Map([[id, value]]), key, orKey: true };
  }

  private variableAt(first: number, end: number): Part {
    const { tokens } = this;
    if (tokens.at(first) === "(" && tokens.after(first) === end) return this.choiceIn(first + 1, end - 1);
    const last = tokens.spells(end - 2, "(", ")") ? end - 3 : end - 1;
    return { kind: "variable", name: tokens.nameAt(last) ?? "" };
  }

  /** `a || "b"` and `a ? "b" : "c"`. */
  private choiceIn(start: number, end: number): Part {
    const { tokens } = this;
    const choices: string[] = [];
    for (let index = start; index < end; index = tokens.after(index)) {
      const isWhole =
        /^(\?|:|\|\||\?\?)$/.test(tokens.at(index - 1)) && (index + 1 === end || tokens.at(index + 1) === ":");
      const text = isWhole ? tokens.stringAt(index) : undefined;
      if (text !== undefined) choices.push(text);
    }
    const afterFirst = operandEnd(tokens, start);
    const isDefaulted = afterFirst === end || /^(\|\||\?\?)$/.test(tokens.at(afterFirst));
    return { kind: "variable", name: (isDefaulted && tokens.nameAt(afterFirst - 1)) || "", choices };
  }
}

/** The whole expression that the string or template at `index` is an operand of, from no earlier than `earliest`. */
export function concatenationAround(tokens: Tokens, index: number, earliest: number): Concatenation {
  let start = index;
  while (tokens.at(start - 1) === "+") {
    const before = operandStart(tokens, start - 2);
    if (before === undefined || before < earliest) break;
    start = before;
  }
  const reader = new Reader(tokens);
  // What is added to is a part too, though it is not known.
  if (/^\+=?$/.test(tokens.at(start - 1))) reader.parts.push({ kind: "variable", name: "" });
  const end = reader.readSum(start, 0);
  return { start, end, parts: reader.parts, literals: reader.literals };
}
