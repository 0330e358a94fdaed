import { InputError } from "../../../crds/values/input-error.ts";
import { type Module, type Property, PropertyError, SECRET_NAME } from "./module.ts";

/** A setting that is not carried over as it stands. */
export interface Omission {
  place: string;
  setting: string;
  /** Why, and what to do. */
  reason: string;
  /** It could change what is fetched, how politely, or what is written, and so pauses the job. */
  grave: boolean;
}

/** Why a setting is left out that is known to make no such difference. Any other InputError is grave. */
export class Harmless extends InputError {}

/** Hides the login before a host. A match starts only where a word does, or a long value would take cubic time. */
export function withoutPasswords(text: string): string {
  return text.replace(/(?<![^/@\s])[^/@\s:]*:[^/@\s]*@|(?<=\/\/)[^/@ ]*@/g, "…@");
}

function describe(module: Module, property: Property | undefined): string {
  if (!property) return module.isMap || module.name === module.kind ? module.name : `${module.name} (${module.kind})`;
  const { name, value } = property;
  const shown = typeof value === "string" && !SECRET_NAME.test(name) && !module.kind.endsWith("Credential");
  const text = shown ? withoutPasswords(value.trim().replace(/\s+/g, " ")) : "";
  return `${module.name}.${name}${text && ` = ${text.slice(0, 80)}`}`;
}

/** Each is kept once, although a job is translated again for each of its overlays. */
export class Omissions {
  private readonly found = new Map<string, Omission>();

  get all(): Omission[] {
    return [...this.found.values()];
  }

  add(omission: Omission): void {
    const key = `${omission.place} ${omission.setting} ${omission.reason}`;
    if (!this.found.has(key)) this.found.set(key, omission);
  }

  pause(module: Module, property: Property | undefined, reason: string): void {
    if (module.missing) return;
    this.add({ place: (property ?? module).place, setting: describe(module, property), reason, grave: true });
  }

  note(module: Module, property: Property | undefined, reason: string): void {
    this.add({ place: (property ?? module).place, setting: describe(module, property), reason, grave: false });
  }

  /** Lists the module or its property, and gives nothing, if `work` throws an InputError. */
  attempt<T>(module: Module, property: Property | undefined, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const culprit = error instanceof PropertyError ? error.property : property;
      if (error instanceof Harmless) this.note(module, culprit, error.message);
      else this.pause(module, culprit, error.message);
      return undefined;
    }
  }
}

/** Grouped by reason, the grave ones first. */
export function omissionLines(omissions: Omission[]): string[] {
  const section = (title: string, some: Omission[]): string[] =>
    some.length === 0
      ? []
      : [
          title,
          ...Array.from(
            Map.groupBy(some, ({ reason }) => reason),
            ([reason, all]) => [`  ${reason}:`, ...all.map(({ place, setting }) => `    ${place}: ${setting}`)],
          ).flat(),
        ];
  return [
    ...section(
      "Not carried over, although it may change what is crawled:",
      omissions.filter(({ grave }) => grave),
    ),
    ...section(
      "Not carried over, or not as written, and known to be harmless:",
      omissions.filter(({ grave }) => !grave),
    ),
  ];
}
