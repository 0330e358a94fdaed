// A formula as Trawl writes it: sets of conditions, of which any will do. A set has each field once, and one `not`.
import type { Conditions, Rule } from "../../../crds/settings/conditions.ts";
import { InputError } from "../../../crds/values/input-error.ts";
import type { Atom, Decision, Field, Formula } from "./formula.ts";
import { withoutFlag } from "./java-regex.ts";

const MAX_TERMS = 50_000;
const MAX_PATTERN_LENGTH = 4096;
const MAX_STATUSES = 100;
/** More patterns than this share rules, since a list of rules is bounded. */
const MAX_SINGLE_PATTERNS = 90;

/** Those of HTTP, and that of a DNS lookup. */
export const STATUSES = [1, ...Array.from({ length: 500 }, (_, index) => 100 + index)];

const NO_SUCH_RULE = "Trawl cannot combine its conditions in one rule. Write it as several rules, or as a plugin";

/** An atom that must hold, or must not. */
interface Literal extends Atom {
  wanted: boolean;
}

function keyOf({ field, value }: Atom): string {
  return JSON.stringify([field, value]);
}

/** Gives nothing if they contradict each other. */
function conjoin(literals: Literal[]): Literal[][] {
  const wanted = new Map(literals.map((literal) => [keyOf(literal), literal]));
  return literals.every((one) => wanted.get(keyOf(one))?.wanted === one.wanted) ? [[...wanted.values()]] : [];
}

/** The disjunctive normal form. */
function termsOf(formula: Formula, wanted: boolean): Literal[][] {
  if (formula.kind === "atom") return [[{ ...formula, wanted }]];
  if (formula.kind === "not") return termsOf(formula.of, !wanted);
  const parts = formula.of.map((part) => termsOf(part, wanted));
  if ((formula.kind === "any") === wanted) return parts.flat().some((term) => term.length === 0) ? [[]] : parts.flat();
  const product = parts.reduce<Literal[][]>(
    (terms, next) => {
      if (terms.length * next.length > MAX_TERMS) throw new InputError(NO_SUCH_RULE);
      return terms.flatMap((term) => next.map((more) => term.concat(more)));
    },
    [[]],
  );
  return product.flatMap(conjoin);
}

function hasBackReference(pattern: string): boolean {
  return /\\[1-9]/.test(pattern);
}

/** `join` gets each pattern as a group. */
function joined(patterns: string[], join: (groups: string[]) => string): string {
  // Joining renumbers the groups of all but the first.
  if (patterns.slice(1).some(hasBackReference)) throw new InputError(NO_SUCH_RULE);
  const anyCase = patterns.every((pattern) => pattern.startsWith("(?i)"));
  const groups = patterns.map((pattern) => `(?:${anyCase ? pattern.slice(4) : withoutFlag(pattern)})`);
  return (anyCase ? "(?i)" : "") + join(groups);
}

function alternatives(patterns: string[]): string {
  return patterns.length === 1 ? (patterns[0] ?? "") : joined(patterns, (groups) => groups.join("|"));
}

function onePattern(literals: Literal[]): string {
  const patterns = literals.map(({ value }) => value as string);
  if (literals.length === 1 && literals[0]?.wanted) return patterns[0] ?? "";
  const lookAhead = (group: string, index: number): string => `(?${literals[index]?.wanted ? "=" : "!"}${group}$)`;
  return joined(patterns, (groups) => `${groups.map(lookAhead).join("")}.*`);
}

/** Only patterns, truth values and statuses can be negated beside other conditions. */
function asPattern(literal: Literal): Literal {
  const { field, value, wanted } = literal;
  const count = Number(value);
  const pattern = (of: Field, text: string): Literal => ({ kind: "atom", field: of, value: text, wanted });
  if (wanted) return literal;
  if (field === "hopsOver" && count < 50) return pattern("hopPathMatches", `.{${count + 1},}`);
  if (field === "linkHopsOver" && count < 50) return pattern("hopPathMatches", `(?:[^L]*L){${count + 1}}.*`);
  if (field === "pathDepthOver") return pattern("uriMatches", `(?:[^/?]*/){${count + 3}}.*`);
  return literal;
}

/** What one field must be for all its literals. Undefined if it cannot be anything. */
function valueOf(field: Field, literals: Literal[]): unknown {
  const [first] = literals;
  if (field.endsWith("Matches")) return onePattern(literals);
  if (field === "statuses") {
    const fits = (status: number): boolean =>
      literals.every(({ value, wanted }) => (value as number[]).includes(status) === wanted);
    return STATUSES.some(fits) ? STATUSES.filter(fits) : undefined;
  }
  if (literals.length === 1 && typeof first?.value === "boolean") return first.value === first.wanted;
  if (literals.length === 1 && first?.wanted) return first.value;
  throw new InputError(NO_SUCH_RULE);
}

function isShort({ field, value }: Atom): boolean {
  return field !== "statuses" || (value as number[]).length <= MAX_STATUSES;
}

function clausesOfTerm(term: Literal[]): Conditions[] {
  const [first] = term;
  if (!first) return [{ always: true }];
  const allFail = term.every(({ wanted, field }) => !wanted && field === first.field);
  if (allFail && term.length === 1 && isShort(first)) return [{ [first.field]: first.value, not: true }];
  if (allFail && first.field.endsWith("Matches"))
    return [{ [first.field]: alternatives(term.map(({ value }) => value as string)), not: true }];

  const byField = Map.groupBy(term.map(asPattern), ({ field }) => field);
  const values = Array.from(byField, ([field, literals]) => [field, valueOf(field, literals)] as const);
  if (values.some(([, value]) => value === undefined)) return [];
  const conditions = Object.fromEntries(values) as Conditions;
  const { statuses } = conditions;
  if (!statuses) return [conditions];
  return Array.from({ length: Math.ceil(statuses.length / MAX_STATUSES) }, (_, index) => {
    return { ...conditions, statuses: statuses.slice(index * MAX_STATUSES, (index + 1) * MAX_STATUSES) };
  });
}

function packed(clauses: Conditions[]): Conditions[] {
  const isPlain = ({ uriMatches, ...rest }: Conditions): boolean =>
    uriMatches !== undefined && Object.keys(rest).length === 0 && !hasBackReference(uriMatches);
  const patterns = clauses.filter(isPlain).map(({ uriMatches = "" }) => uriMatches);
  if (patterns.length <= MAX_SINGLE_PATTERNS) return clauses;
  const packs: string[][] = [];
  for (const alike of Map.groupBy(patterns, (pattern) => pattern.startsWith("(?i)")).values()) {
    let room = 0;
    for (const pattern of alike) {
      const length = pattern.length + "(?:)|".length;
      if (length > room) packs.push([]);
      room = (length > room ? MAX_PATTERN_LENGTH : room) - length;
      packs.at(-1)?.push(pattern);
    }
  }
  return [...packs.map((pack) => ({ uriMatches: alternatives(pack) })), ...clauses.filter((one) => !isPlain(one))];
}

/** Throws an InputError if Trawl cannot say it. */
export function clausesOf(formula: Formula): Conditions[] {
  try {
    return packed(termsOf(formula, true).flatMap(clausesOfTerm));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Its opposite may be one set of conditions.
    const [opposite, second] = termsOf(formula, false).flatMap(clausesOfTerm);
    if (!opposite || second || opposite.not) throw error;
    return [{ ...opposite, not: true }];
  }
}

export function rulesOf({ decision, when }: Pick<Decision, "decision" | "when">): Rule[] {
  return clausesOf(when).map((conditions) => ({ decision, ...conditions }));
}
