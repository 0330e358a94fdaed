import { InputError } from "../../../crds/values/input-error.ts";

export type Value = string | Module | Value[];

export interface Property {
  name: string;
  value: Value;
  /** A file and a line. */
  place: string;
  /** It has been carried over, or listed as left out. */
  used: boolean;
  /** The sheet or override that set it. */
  sheet?: string;
}

/** The forms of Spring, of NetarchiveSuite, of Ant and of template engines. `${1}` and `%{2}` belong to patterns. */
const PLACEHOLDER = /[$%]\{([A-Za-z_][^}]*)\}|#\{\s*([^}\d][^}]*?)\s*\}|@@(\w+)@@|\{\{\s*([A-Za-z_][\w.]*)\s*\}\}/;
/** Forms that a password may well have. Heritrix fills the two that are left out. */
const PLAIN_PLACEHOLDER =
  /@(?!VERSION@|OPERATOR_CONTACT_URL@)([A-Z][A-Z\d_]+)@|\b([A-Z\d_]+_PLACEHOLDER)\b|^\$([A-Za-z]\w+)/;

/** Of a property whose value is never shown. */
export const SECRET_NAME = /pass|pwd|secret|token|key$|cookie|auth|credential|header|form-?items/i;

/** A property whose value cannot be used. */
export class PropertyError extends InputError {
  readonly property: Property;

  constructor(property: Property, message: string) {
    super(message);
    this.property = property;
  }
}

/** What to do about the first placeholder in a text, if it has one. */
export function placeholderAdvice(text: string, isSecret = false): string | undefined {
  const [whole, ...names] = PLACEHOLDER.exec(text) ?? (isSecret ? undefined : PLAIN_PLACEHOLDER.exec(text)) ?? [];
  if (!whole) return undefined;
  if (isSecret && whole !== text) return "it seems to hold a placeholder. Import with --set NAME=VALUE";
  const name = /^\w+\[\s*['"](.*?)['"]\s*\]$/.exec(names.join(""))?.[1] ?? names.join("");
  const argument = /^[\w.-]+$/.test(name) ? `${name}=VALUE` : `"${name}=VALUE"`;
  return `a placeholder has no value. Import with --set ${argument}`;
}

/** The two Heritrixes spell most settings alike but for dashes and capitals. */
export function keyOf(name: string): string {
  // Heritrix 1.14 puts a processor's name in front of its rules.
  return name.toLowerCase().replace(/.*#/, "").replace(/[-_]/g, "").replace("regexp", "regex");
}

/** An object of Heritrix 1 or a bean of Heritrix 3. A map is one without a class. */
export class Module {
  readonly name: string;
  readonly className: string;
  /** Its class, without the package. */
  readonly kind: string;
  readonly place: string;
  readonly properties = new Map<string, Property>();
  /** Something in the job refers to it. */
  used = false;
  /** A stand-in for a bean that is not defined. The reference has paused the job, so its own faults are not listed. */
  missing = false;

  constructor(name: string, className: string, place: string) {
    this.name = name;
    this.className = className;
    this.kind = className.replace(/.*\./, "");
    this.place = place;
  }

  get isMap(): boolean {
    return this.className === "";
  }

  /** A map's names are the user's own. */
  keyFor(name: string): string {
    return this.isMap ? name : keyOf(name);
  }

  set(name: string, value: Value, place: string, sheet?: string): void {
    this.properties.set(this.keyFor(name), { name, value, place, used: false, sheet });
  }

  peek(key: string): Value | undefined {
    return this.properties.get(key)?.value;
  }

  peekText(key: string): string | undefined {
    const value = this.peek(key);
    return typeof value === "string" ? value.trim() : undefined;
  }

  /** The first of these that has a value. All count as used. */
  property(...keys: string[]): Property | undefined {
    const found = keys.flatMap((key) => this.properties.get(key) ?? []);
    for (const property of found) property.used = true;
    return found.find(({ value }) => !isEmpty(value));
  }

  /** This and the readers below throw a PropertyError for a placeholder, or a value of another type. */
  take(...keys: string[]): Value | undefined {
    const property = this.property(...keys);
    const isSecret = SECRET_NAME.test(property?.name ?? "");
    const advice = textsOf(property?.value)
      .map((text) => placeholderAdvice(text, isSecret))
      .find(Boolean);
    if (property && advice) throw new PropertyError(property, advice);
    return property?.value;
  }

  text(...keys: string[]): string | undefined {
    const value = this.take(...keys);
    return value === undefined || typeof value === "string" ? value?.trim() : this.refuse(keys, "it must be text");
  }

  number(...keys: string[]): number | undefined {
    const text = this.text(...keys);
    if (text === undefined) return undefined;
    return /^[+-]?\d*\.?\d+$/.test(text) ? Number(text) : this.refuse(keys, "it must be a number");
  }

  flag(key: string, otherwise: boolean): boolean {
    const text = this.text(key) ?? String(otherwise);
    if (!/^(true|on|yes|1|false|off|no|0)$/i.test(text)) this.refuse([key], "it must be true or false");
    return /^(true|on|yes|1)$/i.test(text);
  }

  /** One of some words, as `keyOf` spells them. */
  choice<T>(keys: string[], meanings: Record<string, T>, otherwise: T): T {
    const text = this.text(...keys);
    if (text === undefined) return otherwise;
    if (Object.hasOwn(meanings, keyOf(text))) return meanings[keyOf(text)] as T;
    return this.refuse(keys, `it must be one of ${Object.keys(meanings).join(", ")}`);
  }

  refuse(keys: string[], reason: string): never {
    const property = this.property(...keys);
    throw property ? new PropertyError(property, reason) : new InputError(reason);
  }

  /** For properties that have no bearing, given what else is set. */
  markUsed(...keys: string[]): void {
    this.property(...keys);
  }

  useAll(): void {
    for (const property of this.properties.values()) property.used = true;
  }
}

/** The members of a list or a map. */
export function itemsOf(value: Value | undefined): Value[] {
  if (value instanceof Module && value.isMap)
    return Array.from(value.properties.values(), (property) => property.value);
  return value === undefined ? [] : Array.isArray(value) ? value : [value];
}

export function textsOf(value: Value | undefined): string[] {
  return itemsOf(value).flatMap((item) => (typeof item === "string" && item.trim() ? item.trim() : []));
}

export function modulesOf(value: Value | undefined): Module[] {
  return itemsOf(value).filter((item) => item instanceof Module);
}

export function isEmpty(value: Value): boolean {
  return typeof value === "string" ? value.trim() === "" : itemsOf(value).length === 0;
}
