export type Value = string | Module | Value[];

export interface Property {
  name: string;
  value: Value;
  /** A file and a line. */
  place: string;
  /** It has been carried over, or listed as left out. */
  used: boolean;
}

/** The two Heritrixes spell most settings alike but for dashes and capitals. */
export function keyOf(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, "").replace("regexp", "regex");
}

/** An object of Heritrix 1 or a bean of Heritrix 3. A map is one without a kind. */
export class Module {
  readonly name: string;
  /** Its class, without the package. */
  readonly kind: string;
  readonly place: string;
  readonly properties = new Map<string, Property>();
  used = false;
  /** It only changes some properties of a module that is defined elsewhere. */
  partial = false;

  constructor(name: string, className: string, place: string) {
    this.name = name;
    this.kind = className.replace(/.*\./, "");
    this.place = place;
  }

  set(name: string, value: Value, place: string): void {
    // A map's names are the user's own.
    this.properties.set(this.kind ? keyOf(name) : name, { name, value, place, used: false });
  }

  peek(key: string): Value | undefined {
    return this.properties.get(key)?.value;
  }

  peekText(key: string): string | undefined {
    const value = this.peek(key);
    return typeof value === "string" ? value.trim() : undefined;
  }

  /** The first of these that is set. All count as used. */
  take(...keys: string[]): Value | undefined {
    const found = keys.flatMap((key) => this.properties.get(key) ?? []);
    for (const property of found) property.used = true;
    return found.find(({ value }) => !isEmpty(value))?.value;
  }

  text(...keys: string[]): string | undefined {
    const value = this.take(...keys);
    return typeof value === "string" ? value.trim() : undefined;
  }

  flag(key: string, otherwise: boolean): boolean {
    return isTrue(this.text(key) ?? String(otherwise));
  }
}

export function isTrue(text: string): boolean {
  return /^(true|on|yes|1)$/i.test(text.trim());
}

/** The members of a list or a map. */
export function itemsOf(value: Value | undefined): Value[] {
  if (value instanceof Module && !value.kind)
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

/** Settings that hold for a part of the crawl: an override or a refinement of Heritrix 1, or a sheet of Heritrix 3. */
export interface Overlay {
  place: string;
  domain?: string;
  /** Conditions in Trawl's form, or a rule that stands for them. */
  when?: object | Module;
  /** Each has only the properties that differ. */
  modules: Module[];
}

export interface Configuration {
  file: string;
  modules: Module[];
  overlays: Overlay[];
  version: 1 | 3;
}
