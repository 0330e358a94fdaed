// Heritrix's sequences of decide rules, and the filters of Heritrix 1, as decisions.
import { InputError } from "../../../crds/values/input-error.ts";
import { identityOf, listSubclass, unknownClass } from "../model/identify.ts";
import { itemsOf, Module, type Value } from "../model/module.ts";
import { allOf, ALWAYS, anyOf, decides, type Decision, type Formula, NEVER, negatedIf, not } from "./formula.ts";
import { predicateOf, transclusionLimits } from "./predicates.ts";
import type { RuleContext } from "./rule-context.ts";

const REJECTING = /^(Reject|TooManyHops|PathologicalPath|TooManyPathSegments|SchemeNotInSet)DecideRule$/;
const DECISIONS = { accept: "Accept", reject: "Reject", pass: undefined, none: undefined } as const;
/** Sequences may refer to each other, and so grow without end. */
const MAX_RULES = 20_000;

/** The properties that say whether a processor runs. */
export const GATES = ["filters", "deciderules", "shouldprocessrule"];

export class RuleReader {
  private readonly context: RuleContext;
  private readonly open = new Set<Module>();
  private count = 0;

  constructor(context: RuleContext) {
    this.context = context;
  }

  /** Of a rule, or a list or a map of them. A filter rejects what it is false for. What cannot be read is listed. */
  decisions(holder: Value | undefined): Decision[] {
    return itemsOf(holder).flatMap(
      (rule) => this.reading(rule, (module, kind) => this.decisionsOf(module, kind)) ?? [],
    );
  }

  /** A processor skips what these reject. */
  gate(module: Module, keys = GATES): Decision[] {
    return keys.flatMap((key) => {
      const property = module.property(key);
      return this.context.omissions.attempt(module, property, () => this.decisions(this.rulesIn(module, key))) ?? [];
    });
  }

  /** When a filter is true. Nothing for one that is turned off or cannot be read, which then has no say. */
  filter(value: Value | undefined): Formula | undefined {
    return value === undefined ? undefined : this.reading(value, (module, kind) => this.filterOf(module, kind));
  }

  rulesIn(module: Module, ...keys: string[]): Value | undefined {
    const value = module.take(...keys);
    if (itemsOf(value).some((item) => !(item instanceof Module))) module.refuse(keys, "it must be rules, not text");
    return value;
  }

  private reading<T>(module: Value, read: (module: Module, kind: string) => T): T | undefined {
    if (!(module instanceof Module)) throw new InputError("it must be a rule, not text");
    const { omissions, rulesRead } = this.context;
    module.used = true;
    return omissions.attempt(module, undefined, () => {
      if (this.open.has(module) || ++this.count > MAX_RULES) throw new InputError("the rule holds itself");
      if (!module.flag("enabled", true)) {
        omissions.note(module, undefined, "it is turned off");
        return undefined;
      }
      const identity = identityOf(module);
      if (identity?.role !== "rule") throw new InputError(unknownClass(module).message);
      listSubclass(module, identity, omissions);
      this.open.add(module);
      try {
        const result = read(module, identity.kind);
        rulesRead.add(module);
        return result;
      } finally {
        this.open.delete(module);
      }
    });
  }

  private decisionsOf(module: Module, kind: string): Decision[] {
    if (kind === "DecideRuleSequence") return this.decisions(this.rulesIn(module, "rules"));
    if (kind === "FilterDecideRule") return this.filterDecisions(module);
    if (kind.endsWith("Filter")) return [{ decision: "Reject", when: not(this.filterOf(module, kind)), module }];
    const decision = module.choice(["decision"], DECISIONS, REJECTING.test(kind) ? "Reject" : "Accept");
    const when = predicateOf(module, this.context, { kind, rejects: decision === "Reject" });
    if (!decision) return [];
    if (kind !== "TransclusionDecideRule") return [{ decision, when, module }];
    const { embeds, guesses } = transclusionLimits(module, this.context);
    const asFields = { transclusion: true, maxTransHops: embeds, maxSpeculativeHops: guesses };
    return [{ decision, when, module, asFields }];
  }

  private filterDecisions(module: Module): Decision[] {
    const isTrue = allOf(this.filtersIn(module));
    const ifTrue = module.choice(["truedecision"], DECISIONS, "Accept");
    const ifFalse = module.choice(["falsedecision"], DECISIONS, "Reject");
    return [
      ...(ifFalse ? [{ decision: ifFalse, when: ifTrue ? ALWAYS : not(isTrue), module }] : []),
      ...(ifTrue ? [{ decision: ifTrue, when: isTrue, module }] : []),
    ];
  }

  private filtersIn(module: Module): Formula[] {
    return itemsOf(this.rulesIn(module, "filters")).flatMap((filter) => this.filter(filter) ?? []);
  }

  private filterOf(module: Module, kind: string): Formula {
    if (kind === "DecidingFilter") return decides("Accept", this.decisions(this.rulesIn(module, "deciderules")));
    if (!kind.endsWith("Filter")) throw new InputError("a decide rule stands where a filter must");
    const isInverted = !module.flag("ifmatchreturn", true) || !module.flag("ifmatchesreturn", true);
    if (kind !== "OrFilter") return negatedIf(isInverted, predicateOf(module, this.context, { kind, rejects: false }));
    // To Heritrix an empty one matches everything.
    if (itemsOf(module.peek("filters")).length === 0) return isInverted ? NEVER : ALWAYS;
    return negatedIf(isInverted, anyOf(this.filtersIn(module)));
  }
}
