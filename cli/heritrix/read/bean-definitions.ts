// Finds the top elements of a Spring configuration, through its imports.
import { dirname, isAbsolute, join } from "node:path";
import { InputError } from "../../../crds/values/input-error.ts";
import { placeholderAdvice } from "../model/module.ts";
import type { Omissions } from "../model/omissions.ts";
import type { Placeholders } from "./placeholders.ts";
import { type Element, readXml } from "./xml.ts";

const MAX_IMPORTS = 100;
const DEFINING = /^(bean|list|set|map|properties|property-placeholder|property-override)$/;

export interface Reading {
  placeholders: Placeholders;
  omissions: Omissions;
}

/** A file that a Spring resource names. */
export function resourceFile(resource: string, beside: string): string {
  const path = resource.trim().replace(/^file:(\/\/)?/, "");
  return isAbsolute(path) ? path : join(dirname(beside), path);
}

export class BeanDefinitions {
  private readonly found: Element[] = [];
  private readonly byName = new Map<string, Element>();
  private readonly aliases = new Map<string, string>();
  private readonly reading: Reading;
  private imports = 0;

  constructor(root: Element, file: string, reading: Reading) {
    this.reading = reading;
    this.gather(root, file);
  }

  /** Without those that a later one of the same name replaces. */
  get all(): Element[] {
    return this.found.filter((element) => {
      const [name] = namesOf(element);
      return name === undefined || this.byName.get(name) === element;
    });
  }

  named(name: string): Element | undefined {
    let own = name;
    for (let step = 0; step < this.aliases.size; step++) own = this.aliases.get(own) ?? own;
    return this.byName.get(own);
  }

  private gather(root: Element, file: string): void {
    for (const child of root.children) {
      const { tag, attributes, place } = child;
      if (DEFINING.test(tag)) {
        this.found.push(child);
        for (const name of namesOf(child)) this.byName.set(name, child);
      } else if (tag === "alias") this.aliases.set(attributes.alias ?? "", attributes.name ?? "");
      else if (tag === "import") this.import(child, file);
      else if (tag === "beans" && !attributes.profile) this.gather(child, file);
      else if (tag === "beans")
        this.pause(place, `<beans profile="${attributes.profile}">`, "if Heritrix ran with it, remove the attribute");
      else if (tag !== "annotation-config" && tag !== "description")
        this.pause(place, `<${tag}>`, "Trawl does not read this element. Write what it defines as plain beans");
    }
  }

  private import({ attributes, place }: Element, file: string): void {
    if (++this.imports > MAX_IMPORTS)
      throw new InputError(`${place}: there are more than ${MAX_IMPORTS} imports, or a file imports itself`);
    const { placeholders } = this.reading;
    const resource = placeholders.fill(attributes.resource ?? "", place);
    const advice = placeholderAdvice(resource);
    if (advice) throw new InputError(`${place}: the import of ${resource}: ${advice}`);
    if (/^(classpath\*?|https?):/.test(resource))
      return this.pause(place, resource, "Trawl reads only files. Save it beside the job, and import it by its name");
    const imported = resourceFile(resource, file);
    try {
      this.gather(placeholders.expand(readXml(imported)), imported);
    } catch (error) {
      const isMissing = error instanceof InputError && error.message.startsWith(`${imported}: `);
      throw isMissing ? new InputError(`${place}: cannot import ${error.message}`) : error;
    }
  }

  private pause(place: string, setting: string, reason: string): void {
    this.reading.omissions.add({ place, setting, reason, grave: true });
  }
}

export function namesOf({ attributes: { id, name } }: Element): string[] {
  return `${id ?? ""} ${name ?? ""}`.split(/[\s,;]+/).filter(Boolean);
}
