import type { AST } from "@eslint-community/regexpp";
import { ALWAYS, END, type Term, type Terms, UNKNOWN } from "./terms.ts";

type OneCharacter = AST.Character | AST.CharacterClass | AST.CharacterSet | AST.ExpressionCharacterClass;

export function isWordCharacter(code: number): boolean {
  return /\w/.test(String.fromCharCode(code));
}

/** JavaScript's own engine says which characters are meant, so that classes and letter case keep their meaning. */
function characterTest(element: OneCharacter, flags: string): (code: number) => boolean {
  if (element.type === "Character" && !flags) return (code) => code === element.value;
  // The spelling of a lone character, such as \1, depends on the rest of its pattern.
  const source = element.type === "Character" ? `\\u${element.value.toString(16).padStart(4, "0")}` : element.raw;
  let regex: RegExp | undefined;
  return (code) => {
    regex ??= new RegExp(source, flags);
    return regex.test(String.fromCharCode(code));
  };
}

/** The term that holds for the texts which a pattern matches from their start. It must have no modifiers. */
export function patternTerm({ pattern, flags }: AST.RegExpLiteral, terms: Terms): Term {
  const anyOf = (alternatives: AST.Alternative[], next: Term): Term =>
    terms.either(alternatives.map(({ elements }) => elements.reduceRight((rest, one) => termOf(one, rest), next)));

  const repeated = (element: AST.Element, min: number, max: number, next: Term): Term => {
    if (max === 0) return next;
    const turn: Term = terms.later(() => {
      const rest = min === 0 && max === Infinity ? turn : repeated(element, Math.max(0, min - 1), max - 1, next);
      return min > 0 ? termOf(element, rest) : terms.either([termOf(element, rest), next]);
    });
    return turn;
  };

  /** If no text in the place of a backreference would make the pattern match, the answer is still known. */
  const unknownText = (next: Term): Term => {
    const anyText: Term = terms.later(() => terms.either([terms.character(() => true, anyText), next]));
    return terms.both([UNKNOWN, anyText]);
  };

  const asserted = (assertion: AST.Assertion, next: Term): Term => {
    switch (assertion.kind) {
      case "start":
        return terms.edge((before) => before === "start", next);
      case "end":
        return terms.edge((_before, code) => code === END, next);
      case "word":
        return terms.edge((before, code) => ((before === "word") !== isWordCharacter(code)) !== assertion.negate, next);
      case "lookahead": {
        const ahead = anyOf(assertion.alternatives, ALWAYS);
        return terms.both([assertion.negate ? terms.not(ahead) : ahead, next]);
      }
      case "lookbehind":
        return terms.both([UNKNOWN, next]);
    }
  };

  const termOf = (element: AST.Element, next: Term): Term => {
    switch (element.type) {
      case "Assertion":
        return asserted(element, next);
      case "Quantifier":
        return repeated(element.element, element.min, element.max, next);
      case "Backreference":
        return unknownText(next);
      case "Group":
      case "CapturingGroup":
        return anyOf(element.alternatives, next);
      default:
        return terms.character(characterTest(element, flags.raw), next);
    }
  };

  return anyOf(pattern.alternatives, ALWAYS);
}
