import type { WrittenJobSpec } from "../../../crds/crawl-job.ts";
import { settingsSchema } from "../../../crds/settings.ts";
import type { Rule } from "../../../crds/settings/conditions.ts";
import { InputError } from "../../../crds/values/input-error.ts";
import type { Role } from "../model/classes.ts";
import type { Module, Property } from "../model/module.ts";
import type { Omissions } from "../model/omissions.ts";
import type { Entry, Lists } from "../read/lists.ts";
import { rulesOf } from "../rules/clauses.ts";
import { RuleReader } from "../rules/decide-rules.ts";
import type { Decision } from "../rules/formula.ts";
import type { RuleContext } from "../rules/rule-context.ts";

export type Fields = Record<string, unknown>;

/** A module that takes part in the crawl, and the class that it is read as. */
export interface Part {
  module: Module;
  kind: string;
  role: Role;
}

/** What all the translations of one job share. */
export interface Shared {
  name: string;
  version: 1 | 3;
  omissions: Omissions;
  lists: Lists;
  /** Usernames and passwords, by their Secrets' names. */
  accounts: Map<string, { username: string; password: string }>;
}

export function isRuleList(path: string): boolean {
  return /^((scope|extract|output|canonicalization)\.rules|fetch\.midFetchRules)$/.test(path);
}

export function valueAt(fields: unknown, path: string): unknown {
  return path.split(".").reduce((holder, name) => (holder as Fields | undefined)?.[name], fields);
}

export function putAt(fields: Fields, path: string, value: unknown): Fields {
  const [name = "", ...rest] = path.split(".");
  fields[name] = rest.length > 0 ? putAt((fields[name] ?? {}) as Fields, rest.join("."), value) : value;
  return fields;
}

/** Throws an InputError if the schema refuses the value. `within` puts it where it will stand. */
export function checkSetting(path: string, value: unknown, within = (settings: Fields): unknown => settings): void {
  const [issue] = settingsSchema.safeParse(within(putAt({}, path, value))).error?.issues ?? [];
  if (!issue) return;
  if (issue.code !== "unrecognized_keys")
    throw new InputError(
      `${path} ${issue.message.replace(/^(?=[A-Z])/, "is refused: ")}${issue.message.includes(";") ? "" : ". Set it in the profile"}`,
    );
  throw new InputError(
    isRuleList(path)
      ? `${path} cannot ask for ${issue.keys.join(", ")}, which a reply has yet to show. Use fetch.midFetchRules`
      : `${path} cannot differ within a job. Give that part a job of its own`,
  );
}

/** The settings of a job under one combination of sheets, as they are filled in. */
export class Translation implements RuleContext {
  readonly shared: Shared;
  readonly parts: Part[];
  readonly settings: Fields;
  readonly job: WrittenJobSpec = {};
  readonly rules = new RuleReader(this);
  seeds: Entry[] = [];
  prefixLines: Entry[] = [];
  readonly takenLines = new Set<Entry>();
  readonly rulesRead = new Set<Module>();
  /** The + and - lines that stand for the scope's lists. */
  scopeLines: string[] = [];
  /** The whole scope, also where fields stand for a part of it. */
  scope: Decision[] = [];
  /** What is not fetched whatever the scope says, seeds too. */
  readonly blocks: Decision[] = [];
  /** The property that each setting has come from, where that is one. */
  readonly origins = new Map<string, [Module, Property]>();
  private reading: [Module, Property] | undefined;

  constructor(shared: Shared, parts: Part[], start: Fields) {
    this.shared = shared;
    this.parts = parts;
    this.settings = structuredClone(start);
  }

  get version(): 1 | 3 {
    return this.shared.version;
  }

  get omissions(): Omissions {
    return this.shared.omissions;
  }

  get lists(): Lists {
    return this.shared.lists;
  }

  withRole(...roles: Role[]): Part[] {
    return this.parts.filter(({ role }) => roles.includes(role));
  }

  get(path: string): unknown {
    return valueAt(this.settings, path);
  }

  /** Throws an InputError if the schema refuses it. */
  set(path: string, value: unknown): void {
    checkSetting(path, value);
    putAt(this.settings, path, value);
    if (this.reading) this.origins.set(path, this.reading);
  }

  /** For limits of which several hold at once. */
  setIfLower(path: string, value: number, written: unknown, parse: (written: never) => number): void {
    const before = parse((this.get(path) ?? 0) as never);
    if (value > 0 && (before === 0 || value < before)) this.set(path, written);
  }

  append(path: string, items: unknown[]): void {
    if (items.length > 0) this.set(path, ((this.get(path) ?? []) as unknown[]).concat(items));
  }

  /** Each decision that cannot be added is listed. */
  appendRules(path: string, decisions: Decision[], more: Partial<Rule> = {}): void {
    for (const decision of decisions) {
      const rules = (): Rule[] => rulesOf(decision).map((rule) => ({ ...rule, ...more }));
      this.omissions.attempt(decision.module, undefined, () => this.append(path, rules()));
    }
  }

  /** Runs `work` if the property has a value, and lists the property if that throws an InputError. */
  carry(module: Module, key: string, work: () => void): void {
    const property = module.property(key);
    if (!property) return;
    this.reading = [module, property];
    this.omissions.attempt(module, property, work);
    this.reading = undefined;
  }

  /** Gives the Secret's name. */
  secretFor(username: string, password: string): string {
    const { accounts, name } = this.shared;
    const [known] = [...accounts].find(([, one]) => one.username === username && one.password === password) ?? [];
    const secret = known ?? `${name}-login-${accounts.size + 1}`;
    accounts.set(secret, { username, password });
    return secret;
  }
}
