import type { AST } from "@eslint-community/regexpp";

/** A few milliseconds at the very most. The bound is far above the truth for most patterns. */
const QUICK_STEPS = 4_000_000;

/** The most steps that a part of a pattern takes in all its tries, and the most times that it lets the rest begin. */
interface Bound {
  steps: number;
  ways: number;
}

/** 1 + ways + ways² + ..., with so many terms. */
function sumOfPowers(ways: number, count: number): number {
  return ways === 1 ? count : (ways ** count - 1) / (ways - 1);
}

function ofAlternatives(alternatives: AST.Alternative[], length: number): Bound {
  const all = { steps: 1, ways: 0 };
  for (const { elements } of alternatives) {
    let ways = 1;
    for (const element of elements) {
      const bound = ofElement(element, length);
      all.steps += ways * bound.steps;
      ways *= bound.ways;
    }
    all.ways += ways;
  }
  return all;
}

function ofElement(element: AST.Element, length: number): Bound {
  if (element.type === "Backreference") return { steps: length, ways: 1 };
  if (element.type === "Quantifier") {
    const { steps, ways } = ofElement(element.element, length);
    // Each turn past the minimum must take a character.
    const optional = Math.min(element.max - element.min, length);
    return {
      steps: (steps + 1) * sumOfPowers(ways, element.min + optional + 1),
      ways: ways ** element.min * sumOfPowers(ways, optional + 1),
    };
  }
  if (element.type === "Group" || element.type === "CapturingGroup")
    return ofAlternatives(element.alternatives, length);
  if (element.type !== "Assertion" || (element.kind !== "lookahead" && element.kind !== "lookbehind"))
    return { steps: 1, ways: 1 };
  const { steps, ways } = ofAlternatives(element.alternatives, length);
  return { steps: steps + ways, ways: 1 };
}

/** The greatest length at which no text can make backtracking from its start slow, or -1. */
export function longestQuickText({ pattern }: AST.RegExpLiteral): number {
  let longest = -1;
  for (let step = 4096; step >= 1; step /= 2)
    if (ofAlternatives(pattern.alternatives, longest + step).steps <= QUICK_STEPS) longest += step;
  return longest;
}
