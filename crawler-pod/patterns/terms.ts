// A term is a condition on the rest of a text. Its derivative by a character is the condition on what follows that
// character (Brzozowski, 1964). Terms need no backtracking, and express lookaheads by `both` and `not`.

/** Stands for the end of the text, after the ASCII characters. */
export const END = 128;

/** What lies before a place in the text. */
export type Before = "start" | "word" | "other";

export type Term = { id: number } & (
  | { kind: "verdict" }
  | { kind: "character"; accepts: (code: number) => boolean; next: Term }
  | { kind: "edge"; holds: (before: Before, code: number) => boolean; next: Term }
  | { kind: "either" | "both"; terms: Term[] }
  | { kind: "not"; term: Term }
  /** Made when it is first reached, since a repetition may be endless. */
  | { kind: "later"; make: () => Term; made?: Term }
);

export const NEVER: Term = { id: 0, kind: "verdict" };
export const ALWAYS: Term = { id: 1, kind: "verdict" };
/** It depends on something that terms cannot express, such as a backreference. */
export const UNKNOWN: Term = { id: 2, kind: "verdict" };

const MAX_DEPTH = 500;

export class TooCostly extends Error {}

/** Makes and derives the terms of one pattern. Equal combinations are one object, so that their number is finite. */
export class Terms {
  /** The steps that it may still take. With none left it throws TooCostly. */
  allowance = 0;
  private readonly combinations = new Map<string, Term>();
  private lastId = UNKNOWN.id;

  character(accepts: (code: number) => boolean, next: Term): Term {
    return { id: this.newId(), kind: "character", accepts, next };
  }

  edge(holds: (before: Before, code: number) => boolean, next: Term): Term {
    return { id: this.newId(), kind: "edge", holds, next };
  }

  later(make: () => Term): Term {
    return { id: this.newId(), kind: "later", make };
  }

  either(terms: Term[]): Term {
    return this.combine("either", terms, NEVER, ALWAYS);
  }

  both(terms: Term[]): Term {
    return this.combine("both", terms, ALWAYS, NEVER);
  }

  not(term: Term): Term {
    if (term.kind === "verdict") return term === UNKNOWN ? UNKNOWN : term === NEVER ? ALWAYS : NEVER;
    return this.shared(`not ${term.id}`, (id) => ({ id, kind: "not", term }));
  }

  /** By `END` it is always a verdict. A time limit may end it anywhere, so it marks no term on its way. */
  derivative(whole: Term, before: Before, code: number): Term {
    const path: Term[] = [];
    const derive = (term: Term): Term => {
      // A turn of a repetition that takes no character leads nowhere new.
      if (term.kind === "later" && path.includes(term)) return NEVER;
      this.spend(1);
      if (path.push(term) > MAX_DEPTH) throw new TooCostly();
      const derived = byKind(term);
      path.pop();
      return derived;
    };
    const byKind = (term: Term): Term => {
      switch (term.kind) {
        case "verdict":
          return term;
        case "character":
          return code !== END && term.accepts(code) ? term.next : NEVER;
        case "edge":
          return term.holds(before, code) ? derive(term.next) : NEVER;
        case "either":
          return this.either(term.terms.map(derive));
        case "both":
          return this.both(term.terms.map(derive));
        case "not":
          return this.not(derive(term.term));
        case "later":
          term.made ??= term.make();
          return derive(term.made);
      }
    };
    return derive(whole);
  }

  private combine(kind: "either" | "both", parts: Term[], neutral: Term, decisive: Term): Term {
    const members = new Set(parts.flatMap((part) => (part.kind === kind ? part.terms : [part])));
    this.spend(members.size);
    members.delete(neutral);
    if (members.has(decisive)) return decisive;
    const terms = [...members].sort((a, b) => a.id - b.id);
    if (terms.length <= 1) return terms[0] ?? neutral;
    return this.shared(`${kind} ${terms.map(({ id }) => id).join()}`, (id) => ({ id, kind, terms }));
  }

  private shared(key: string, make: (id: number) => Term): Term {
    const term = this.combinations.get(key) ?? make(this.newId());
    this.combinations.set(key, term);
    return term;
  }

  /** A new term counts as several steps, for the memory that it keeps. */
  private newId(): number {
    this.spend(8);
    return ++this.lastId;
  }

  private spend(steps: number): void {
    this.allowance -= steps;
    if (this.allowance < 0) throw new TooCostly();
  }
}
