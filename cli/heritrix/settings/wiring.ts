// Finds the modules that take part in a crawl, and lists those that Trawl does not know.
import type { Role } from "../model/classes.ts";
import { type Identity, identityOf, listSubclass, unknownClass } from "../model/identify.ts";
import { itemsOf, keyOf, Module, modulesOf, type Property } from "../model/module.ts";
import type { Omissions } from "../model/omissions.ts";
import type { Part } from "./translation.ts";

/** In Heritrix 3 these count only if another bean refers to them. */
const NEED_A_USER = new Set<Role>([
  ...(["runtimeLimit", "rule", "scoper", "preselector", "preconditions", "preparer", "candidates"] as const),
  ...(["disposition", "quota", "dns", "http", "ftp", "credential", "extractor", "writer", "recordBuilder"] as const),
  ...(["digestHistory", "canonicalRule", "resource", "sheet"] as const),
]);
const UNKNOWN_NEEDS_A_USER = /Processor$|Extractor|DecideRule|^Fetch|Mapper$|DeDuplicator$|Enforcer$/;

/** Trawl always does their work, so a job that goes without it is another crawl. */
const ESSENTIAL = new Set<Role>(["scoper", "preconditions", "candidates", "disposition", "http", "chain", "scope"]);

/** Whoever holds these reads them. */
const READ_BY_HOLDER = new Set<Role>(["rule", "resource", "recordBuilder", "sheet"]);
const RULES_PROPERTY = /(filters?|rules?|focus)$|^(reports|chain|surtssource|textsource|customrobots)$/;

/** Spring gives these to whoever has none of its own, so one that no bean names counts only if it is the only one. */
const AUTOWIRED = new Set<Role>(["queuePolicy", "costPolicy", "canonicalizer", "credentialStore"]);

export class Wiring {
  readonly parts: Part[] = [];
  readonly turnedOff: Part[] = [];
  private readonly omissions: Omissions;
  private readonly visited = new Set<Module>();

  constructor(omissions: Omissions) {
    this.omissions = omissions;
  }

  follow(tops: Module[], version: 1 | 3): void {
    const roleOf = (module: Module): Role | undefined => identityOf(module)?.role;
    const needsAUser = (module: Module): boolean => {
      const role = roleOf(module);
      return role ? NEED_A_USER.has(role) || AUTOWIRED.has(role) : UNKNOWN_NEEDS_A_USER.test(module.kind);
    };
    for (const module of tops) if (version === 1 || !needsAUser(module)) this.visit(module, "");
    for (const module of tops) {
      const role = roleOf(module);
      if (role && AUTOWIRED.has(role) && !this.has(role)) this.visit(module, "");
    }
    for (const module of tops) {
      const identity = identityOf(module);
      if (!identity || this.visited.has(module) || !ESSENTIAL.has(identity.role) || this.has(identity.role)) continue;
      this.omissions.pause(
        module,
        undefined,
        "no chain has it, and Trawl always does its work. Check that you want that",
      );
      this.visit(module, "");
    }
    for (const { module, role, kind } of this.turnedOff) {
      const isReplaced = role === "http" ? this.has(role) : this.parts.some((part) => part.kind === kind);
      if (ESSENTIAL.has(role) && !isReplaced)
        this.omissions.pause(module, undefined, "it is turned off, and Trawl always does its work. Use a Reject rule");
      else this.omissions.note(module, undefined, "it is turned off");
    }
  }

  private has(role: Role): boolean {
    return this.parts.some((part) => part.role === role);
  }

  private visit(module: Module, slot: string): void {
    // A canonicalization rule does its work as often as it is listed.
    if (this.visited.has(module) && identityOf(module)?.role !== "canonicalRule") return;
    this.visited.add(module);
    module.used = true;
    const identity = identityOf(module, slot);
    const enabled = this.omissions.attempt(module, undefined, () => module.flag("enabled", true)) ?? true;
    if (identity && !enabled) this.turnedOff.push({ module, ...identity });
    else if (!enabled) this.omissions.note(module, undefined, "it is turned off");
    else if (identity) this.enter(module, identity);
    else this.leaveOut(module);
  }

  private enter(module: Module, identity: Identity): void {
    listSubclass(module, identity, this.omissions);
    this.parts.push({ module, ...identity });
    if (identity.role === "scope") return;
    for (const property of module.properties.values()) {
      if (!isWiring(property, identity.role)) continue;
      property.used = true;
      for (const inner of modulesOf(property.value)) this.visit(inner, property.name);
    }
  }

  private leaveOut(module: Module): void {
    // Without an index it finds no duplicates.
    if (module.kind === "DeDuplicator" && !module.peekText("indexlocation"))
      return this.omissions.note(module, undefined, "it has no index of earlier crawls. See spec.dedupAgainst");
    this.omissions.attempt(module, undefined, () => {
      throw unknownClass(module);
    });
    // What it refers to is in use, although not by Trawl.
    for (const { value } of module.properties.values()) for (const inner of modulesOf(value)) inner.used = true;
  }
}

/** Whether a property only joins modules together. */
function isWiring({ name, value }: Property, holder: Role): boolean {
  const key = keyOf(name);
  const holdsRules = RULES_PROPERTY.test(key) && holder !== "canonicalizer" && key !== "uricanonicalizationrules";
  const isPart = (item: unknown): boolean => {
    const role = item instanceof Module ? identityOf(item, name)?.role : "resource";
    return !(role && READ_BY_HOLDER.has(role)) && (key !== "scope" || holder === "controller");
  };
  return !holdsRules && itemsOf(value).length > 0 && itemsOf(value).every(isPart);
}
