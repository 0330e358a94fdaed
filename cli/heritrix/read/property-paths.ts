// Spring's paths to a nested property, such as rules[2].maxHops or credentials[town].realm.
import { InputError } from "../../../crds/values/input-error.ts";
import { keyOf, Module, type Value } from "../model/module.ts";

const STEP = /\[(?:'([^']*)'|"([^"]*)"|([^\]]*))\]|([^.[]+)/g;

/** What Heritrix makes by itself, where a configuration names only a part of it. */
const IMPLIED: Record<string, (place: string) => Value> = {
  acceptheaders: () => ["Accept: text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"],
  storepaths: () => ["warcs"],
  regexlist: () => [],
  formitems: (place) => new Module("formItems", "", place),
  queueassignmentpolicy: (place) => new Module("queueAssignmentPolicy", "SurtAuthorityQueueAssignmentPolicy", place),
};

export interface Assignment {
  value: Value;
  place: string;
  sheet?: string;
}

function innerOf(module: Module, name: string, next: string, { place, sheet }: Assignment): Value {
  const found = module.peek(module.keyFor(name));
  if (found !== undefined && typeof found !== "string") return found;
  const isResource = /^(path|value)$/.test(next);
  const implied = isResource ? new Module(name, "ConfigFile", place) : IMPLIED[keyOf(name)]?.(place);
  if (implied === undefined) throw new InputError(`${module.name} has no ${name} to set ${next} in`);
  module.set(name, implied, place, sheet);
  return implied;
}

/** Throws an InputError if the path leads nowhere. */
export function assignPath(bean: Module, path: string, assignment: Assignment): void {
  const { value, place, sheet } = assignment;
  const steps = Array.from(path.matchAll(STEP), (step) => step.slice(1).join(""));
  if (steps.length === 0) throw new InputError("it does not name a bean and a property");
  let holder: Value = bean;
  let owner = bean;
  let ownerName = "";
  for (const [index, step] of steps.entries()) {
    const next = steps[index + 1];
    if (holder instanceof Module) {
      if (next === undefined) return holder.set(step, value, place, sheet);
      owner = holder;
      ownerName = step;
      holder = innerOf(holder, step, next, assignment);
      continue;
    }
    const position = Number(step);
    const isInList = /^\d+$/.test(step) && position < holder.length + Number(next === undefined);
    if (typeof holder === "string" || !isInList) throw new InputError(`${ownerName} has no item ${step}`);
    // The list is named by the line that changed it last.
    if (next === undefined) return owner.set(ownerName, holder.toSpliced(position, 1, value), place, sheet);
    holder = holder[position] ?? "";
  }
}
