import type { AST } from "@eslint-community/regexpp";
import { isWordCharacter, patternTerm } from "./pattern-term.ts";
import { ALWAYS, type Before, END, NEVER, type Term, Terms, TooCostly, UNKNOWN } from "./terms.ts";

/** A few milliseconds of adding states for one text, and forty times that in all, which bounds their memory too. */
const STEPS_FOR_A_TEXT = 50_000;
const STEPS_IN_ALL = 2_000_000;
const MAX_STATES = 4096;

const COLUMNS = END + 1;
/** The first states. In the table, 0 is a transition that has not been worked out. */
const VERDICTS = [UNKNOWN, NEVER, ALWAYS, UNKNOWN];
const START = VERDICTS.length;

/** Matches ASCII text with one look into a table for each character. States are added as texts lead to them. */
export class Automaton {
  private readonly terms = new Terms();
  private readonly states: { term: Term; before: Before }[];
  private readonly numbers = new Map<string, number>();
  private readonly seesWords: boolean;
  private table = new Uint16Array(2 * START * COLUMNS);
  private stepsLeft = STEPS_IN_ALL;

  constructor(literal: AST.RegExpLiteral) {
    this.seesWords = /\\b/i.test(literal.raw);
    this.terms.allowance = Infinity;
    const terms = [...VERDICTS, patternTerm(literal, this.terms)];
    this.states = terms.map((term) => ({ term, before: "start" }));
  }

  /** Undefined if only backtracking can tell, or if the states that it needs would cost too much. */
  test(text: string): boolean | undefined {
    this.terms.allowance = STEPS_FOR_A_TEXT;
    let state = START;
    for (let index = 0; index < text.length && state >= START; index++) {
      const code = text.charCodeAt(index);
      if (code > 127) return undefined;
      state = this.next(state, code);
    }
    const verdict = VERDICTS[state >= START ? this.next(state, END) : state];
    return verdict === UNKNOWN ? undefined : verdict === ALWAYS;
  }

  private next(state: number, code: number): number {
    return this.table[state * COLUMNS + code] || this.addTransition(state, code);
  }

  private addTransition(from: number, code: number): number {
    const { terms } = this;
    const { allowance } = terms;
    const state = this.states[from];
    if (!state || this.stepsLeft <= 0 || this.states.length === MAX_STATES) return 0;
    try {
      const before = this.seesWords && isWordCharacter(code) ? "word" : "other";
      const to = this.stateOf(terms.derivative(state.term, state.before, code), before);
      this.table[from * COLUMNS + code] = to;
      return to;
    } catch (error) {
      if (error instanceof TooCostly) return 0;
      throw error;
    } finally {
      this.stepsLeft -= allowance - terms.allowance;
    }
  }

  private stateOf(term: Term, before: Before): number {
    if (term.kind === "verdict") return VERDICTS.lastIndexOf(term);
    const key = `${term.id} ${before}`;
    const number = this.numbers.get(key) ?? this.states.push({ term, before }) - 1;
    this.numbers.set(key, number);
    if (number * COLUMNS >= this.table.length) {
      const larger = new Uint16Array(2 * this.table.length);
      larger.set(this.table);
      this.table = larger;
    }
    return number;
  }
}
