import type { Rule } from "../../../crds/settings/conditions.ts";
import { allOf, decides, type Decision, type Formula } from "../rules/formula.ts";
import type { Translation } from "./translation.ts";

/** When none of some processors runs, given the gate of each. */
export function allSkip(gates: Decision[][]): Formula {
  return allOf(gates.map((gate) => decides("Reject", gate)));
}

/** Adds the rules for work that any of several processors may do. */
export function appendGates(path: string, gates: Decision[][], translation: Translation, more?: Partial<Rule>): void {
  const [first = [], second] = gates;
  const [{ module } = { module: undefined }] = gates.flat();
  // Until something is rejected, accepting changes nothing.
  const start = first.findIndex(({ decision }) => decision === "Reject");
  if (!second) translation.appendRules(path, start < 0 ? [] : first.slice(start), more);
  else if (module) translation.appendRules(path, [{ decision: "Reject", when: allSkip(gates), module }], more);
}
