// What a Heritrix rule asks of a URI, as a formula over Trawl's conditions.
import type { Conditions } from "../../../crds/settings/conditions.ts";
import type { Module } from "../model/module.ts";

export type Field = Exclude<keyof Conditions, "not" | "always">;

export interface Atom {
  kind: "atom";
  field: Field;
  value: unknown;
}

export type Formula = Atom | { kind: "not"; of: Formula } | { kind: "any" | "all"; of: Formula[] };

/** One of a sequence, in which the last that holds decides. */
export interface Decision {
  decision: "Accept" | "Reject";
  when: Formula;
  /** Where it is written. */
  module: Module;
  /** The fields of the scope that say the same, where it stands in its usual place. */
  asFields?: Record<string, unknown>;
}

export function holds<Name extends Field>(field: Name, value: NonNullable<Conditions[Name]>): Formula {
  return { kind: "atom", field, value };
}

export function not(of: Formula): Formula {
  return of.kind === "not" ? of.of : { kind: "not", of };
}

export function anyOf(of: Formula[]): Formula {
  return { kind: "any", of };
}

export function allOf(of: Formula[]): Formula {
  return { kind: "all", of };
}

export const ALWAYS = allOf([]);
export const NEVER = anyOf([]);

export function negatedIf(negated: boolean, formula: Formula): Formula {
  return negated ? not(formula) : formula;
}

/** When a sequence ends with this decision. */
export function decides(wanted: Decision["decision"], sequence: Decision[]): Formula {
  return sequence.reduce<Formula>(
    (before, { decision, when }) => (decision === wanted ? anyOf([before, when]) : allOf([before, not(when)])),
    NEVER,
  );
}
