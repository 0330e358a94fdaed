import { parseRegExpLiteral } from "@eslint-community/regexpp";
import { wholeMatch } from "../../crds/values/whole-match.ts";
import { Automaton } from "./automaton.ts";
import { longestQuickText } from "./backtracking-bound.ts";

/** V8 lets such a group's flags reach its neighbours at times, and a pattern must keep the meaning that V8 gives it. */
const MODIFIERS = /\(\?[ims-]+:/;

interface Analysis {
  automaton?: Automaton;
  longestQuickText: number;
}

function analyse(regex: RegExp): Analysis {
  try {
    const literal = parseRegExpLiteral(regex);
    const automaton = MODIFIERS.test(regex.source) ? undefined : new Automaton(literal);
    return { automaton, longestQuickText: longestQuickText(literal) };
  } catch {
    // Its groups are nested too deeply, or its syntax is newer than the parser.
    return { longestQuickText: -1 };
  }
}

/** A user's regular expression for a whole text, with what can be done with it that needs no time limit. */
export class Pattern {
  /** It backtracks, so unless `isQuickOn` a text it needs a time limit. */
  readonly regex: RegExp;
  private analysed: Analysis | undefined;

  constructor(source: string) {
    this.regex = wholeMatch(source);
  }

  /** Whether it matches. Undefined if only `regex` can tell, under a time limit. */
  quickTest(text: string): boolean | undefined {
    return this.analysis.automaton?.test(text) ?? (this.isQuickOn(text) ? this.regex.test(text) : undefined);
  }

  /** Needs a time limit. */
  test(text: string): boolean {
    return this.quickTest(text) ?? this.regex.test(text);
  }

  /** Whether the automaton rules a match out. It never runs `regex`, so false may mean that it cannot tell. */
  cannotMatch(text: string): boolean {
    return this.analysis.automaton?.test(text) === false;
  }

  isQuickOn(text: string): boolean {
    return text.length <= this.analysis.longestQuickText;
  }

  /** Not made sooner, since most rules are asked in only some of the threads. */
  private get analysis(): Analysis {
    this.analysed ??= analyse(this.regex);
    return this.analysed;
  }
}
