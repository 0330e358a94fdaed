// Reads the settings of Heritrix 1: an order.xml, and the overrides and refinements in its settings folder.
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { InputError } from "../../../crds/values/input-error.ts";
import type { Configuration, Limit, Overlay } from "../model/configuration.ts";
import { Module, modulesOf, type Value } from "../model/module.ts";
import type { Reading } from "./bean-definitions.ts";
import { childOf, type Element, readXml } from "./xml.ts";

const HOLDERS = ["newObject", "object", "map", "controller"];
const CLASSES: Record<string, string> = { controller: "CrawlOrder", meta: "CrawlMetadata", map: "" };

function findModule(within: Module, name: string | undefined): Module | undefined {
  if (within.name === name && !within.isMap) return within;
  for (const inner of modulesOf([...within.properties.values()].map(({ value }) => value))) {
    const found = findModule(inner, name);
    if (found) return found;
  }
  return undefined;
}

function limitOf({ tag, text, attributes: { from, to }, place }: Element): Limit {
  const clock = (time = ""): string => time.replace(/^(\d\d):?(\d\d).*/, "$1:$2");
  if (tag === "portnumber") return { kind: "port", port: Number(text) };
  if (tag === "timespan") return { kind: "time", from: clock(from), to: clock(to) };
  if (tag === "uri-matches") return { kind: "pattern", of: "uri", pattern: text.trim() };
  if (tag === "content-type-matches") return { kind: "pattern", of: "contentType", pattern: text.trim() };
  throw new InputError(`${place}: <${tag}> is no limit of a refinement`);
}

class Order {
  readonly overlays: Overlay[] = [];
  private readonly root: Element;
  private readonly reading: Reading;
  /** The overrides and refinements, by their files. */
  private readonly sheets = new Map<string, Element>();

  constructor(root: Element, reading: Reading) {
    this.root = root;
    this.reading = reading;
  }

  modulesWith(sheets: string[]): Module[] {
    const controller = new Module("controller", "CrawlOrder", childOf(this.root, "controller")?.place ?? "");
    const meta = childOf(this.root, "meta");
    this.apply(this.root, controller);
    for (const sheet of sheets) this.apply(this.sheets.get(sheet), controller, sheet);
    return [...modulesOf(meta && this.valueOf(meta)), controller];
  }

  /** A domain's folder is inside that of the domain above it. */
  readFolder(folder: string): void {
    this.addRefinements(this.root, folder, []);
    const paths = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
    const overrides = paths.filter((path) => path.endsWith(`${sep}settings.xml`)).map(dirname);
    for (const path of overrides.sort()) {
      const labels = path.split(sep);
      const file = join(folder, path, "settings.xml");
      const above = labels.map((_, count) => join(folder, ...labels.slice(0, count), "settings.xml"));
      const inherited = above.filter((one) => this.sheets.has(one));
      const settings = this.readSheet(file);
      const domain = labels.reverse().join(".");
      this.overlays.push({ place: settings.place, domain, limits: [], sheets: [file], inherited });
      this.addRefinements(settings, join(folder, path), [...inherited, file], domain);
    }
  }

  private readSheet(file: string): Element {
    const settings = this.reading.placeholders.expand(readXml(file));
    this.sheets.set(file, settings);
    return settings;
  }

  private addRefinements(settings: Element, folder: string, inherited: string[], domain?: string): void {
    for (const refinement of childOf(settings, "refinement-list")?.children ?? []) {
      const { place } = refinement;
      const file = join(folder, "_refinements", `${basename(childOf(refinement, "reference")?.text.trim() ?? "")}.xml`);
      if (!existsSync(file)) throw new InputError(`${place}: the refinement's settings are missing: ${file}`);
      if (childOf(this.readSheet(file), "refinement-list")?.children.length)
        this.pause(place, file, "a refinement within a refinement is not read. Give it the limits of both");
      const limits = childOf(refinement, "limits")?.children.map(limitOf) ?? [];
      this.overlays.push({ place, domain, limits, sheets: [file], inherited });
    }
  }

  /** Lays a file's settings over the modules so far. The controller comes first, since the rest may name its parts. */
  private apply(settings: Element | undefined, controller: Module, sheet?: string): void {
    const own = childOf(settings, "controller");
    if (own) this.fill(controller, own, sheet);
    for (const child of settings?.children ?? []) {
      if (/^(meta|refinement-list|controller)$/.test(child.tag)) continue;
      const target = child.tag === "object" && findModule(controller, child.attributes.name);
      if (target) this.fill(target, child, sheet);
      else if (child.tag === "newObject" && !sheet)
        controller.set(child.attributes.name ?? "", this.valueOf(child), child.place);
      else this.pause(child.place, child.attributes.name ?? child.tag, "the order has no such module. Remove it");
    }
  }

  private fill(module: Module, element: Element, sheet?: string): Module {
    for (const child of element.children) {
      const name = child.attributes.name ?? child.tag;
      const before = module.peek(module.keyFor(name));
      if (before instanceof Module && child.tag !== "newObject" && HOLDERS.includes(child.tag))
        this.fill(before, child, sheet);
      else module.set(name, this.valueOf(child, sheet), child.place, sheet);
    }
    return module;
  }

  private valueOf(element: Element, sheet?: string): Value {
    const { tag, attributes, children, place } = element;
    const { placeholders } = this.reading;
    if (tag.endsWith("List")) return children.map(({ text }) => placeholders.fill(text, place));
    if (tag !== "meta" && !HOLDERS.includes(tag) && children.length === 0)
      return placeholders.fill(element.text, place);
    const name = attributes.name ?? tag;
    const className = name === "http-headers" ? "CrawlMetadata" : (attributes.class ?? CLASSES[tag] ?? name);
    return this.fill(new Module(name, placeholders.fill(className, place), place), element, sheet);
  }

  private pause(place: string, setting: string, reason: string): void {
    this.reading.omissions.add({ place, setting, reason, grave: true });
  }
}

export function readOrder(file: string, root: Element, reading: Reading): Configuration {
  if (!childOf(root, "controller")) throw new InputError(`${root.place}: the order has no controller`);
  const order = new Order(root, reading);
  const controller = order.modulesWith([]).at(-1);
  const named = controller?.peekText("settingsdirectory") ?? "";
  const folder = isAbsolute(named) ? named : join(dirname(file), named || "settings");
  if (controller && !/^(settings)?$/.test(named) && !existsSync(folder)) {
    const reason = `there is no folder ${folder}. Put the overrides there, or remove the setting if there are none`;
    reading.omissions.pause(controller, controller.property("settingsdirectory"), reason);
  }
  order.readFolder(folder);
  return { file, version: 1, modulesWith: (sheets) => order.modulesWith(sheets), overlays: order.overlays };
}
