import { dirname, isAbsolute, join } from "node:path";
import type { WrittenJobSpec } from "../../crds/crawl-job.ts";
import { settingsSchema } from "../../crds/settings.ts";
import { InputError } from "../../crds/values/input-error.ts";
import type { Configuration, Module, Property } from "./module.ts";

type Fields = Record<string, unknown>;

/** A setting that is not carried over. */
export interface Omission {
  place: string;
  setting: string;
  reason: string;
  /** The crawl would take other URIs without it. */
  grave?: boolean;
}

/** What an import gathers besides settings. */
export interface Findings {
  name: string;
  job: WrittenJobSpec;
  seeds: string[];
  /** Usernames and passwords, by their Secrets' names. */
  accounts: Map<string, { username: string; password: string }>;
  omissions: Omission[];
}

function nested(path: string, value: unknown): unknown {
  return path.split(".").reduceRight((inner, name) => ({ [name]: inner }), value);
}

/** The settings of the job, or of one overlay, as they are filled in. */
export class Translation {
  readonly settings: Fields;
  readonly source: Configuration;
  readonly findings: Findings;
  /** Puts an overlay's settings where they will stand, so that the schema can judge them. Unset for the job's own. */
  private readonly within: ((settings: unknown) => unknown) | undefined;

  constructor(source: Configuration, findings: Findings, start: Fields, within?: (settings: unknown) => unknown) {
    this.source = source;
    this.findings = findings;
    this.settings = structuredClone(start);
    this.within = within;
  }

  get isOverlay(): boolean {
    return this.within !== undefined;
  }

  get(path: string): unknown {
    return path.split(".").reduce<unknown>((holder, name) => (holder as Fields | undefined)?.[name], this.settings);
  }

  /** Throws an InputError if the schema refuses it. */
  set(path: string, value: unknown): void {
    const alone = nested(path, value);
    const [issue] = settingsSchema.safeParse(this.within?.(alone) ?? alone).error?.issues ?? [];
    if (issue)
      throw new InputError(
        issue.code === "unrecognized_keys"
          ? `${path} cannot differ within a job`
          : `${path} ${issue.message.replace(/^(?=[A-Z])/, "is refused: ")}`,
      );
    const [name = "", ...above] = path.split(".").reverse();
    let holder = this.settings;
    for (const next of above.reverse()) {
      holder[next] ??= {};
      holder = holder[next] as Fields;
    }
    holder[name] = value;
  }

  append(path: string, ...items: unknown[]): void {
    if (items.length > 0) this.set(path, [...((this.get(path) ?? []) as unknown[]), ...items]);
  }

  /** The job's own fields. */
  get job(): WrittenJobSpec {
    if (this.isOverlay) throw new InputError("it cannot differ within a job");
    return this.findings.job;
  }

  /** A file that the configuration names. */
  pathTo(name: string): string {
    return isAbsolute(name) ? name : join(dirname(this.source.file), name);
  }

  omit(module: Module, property: Property | undefined, reason: string, grave?: boolean): void {
    const shown =
      typeof property?.value === "string" && !/pass|secret|token|key$/i.test(property.name)
        ? ` = ${property.value.trim().replace(/\s+/g, " ").slice(0, 80)}`
        : "";
    const setting = property
      ? `${module.name}.${property.name}${shown}`
      : module.name === module.kind
        ? module.name
        : `${module.name} (${module.kind})`;
    const omission = { place: (property ?? module).place, setting, reason, grave };
    const { omissions } = this.findings;
    if (!omissions.some((other) => other.place === omission.place && other.setting === setting))
      omissions.push(omission);
  }

  /** Lists the module or its property as left out if `work` throws an InputError. */
  attempt(module: Module, property: Property | undefined, work: () => void, grave?: boolean): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.omit(module, property, error.message, grave);
      if (!property) for (const one of module.properties.values()) one.used = true;
    }
  }

  /** Gives the Secret's name. */
  secretFor(username: string, password: string): string {
    const name = `${this.findings.name}-login-${this.findings.accounts.size + 1}`;
    this.findings.accounts.set(name, { username, password });
    return name;
  }
}
