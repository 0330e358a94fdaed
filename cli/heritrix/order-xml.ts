// Reads the settings of Heritrix 1: an order.xml, and the overrides and refinements in its settings folder.
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { InputError } from "../../crds/values/input-error.ts";
import { fromJavaRegex } from "./java-regex.ts";
import { type Configuration, keyOf, Module, type Overlay, type Value } from "./module.ts";
import { childOf, type Element, readXml } from "./xml.ts";

const HOLDERS = ["newObject", "object", "map", "controller"];

/** `inherited` gives the class of an object that an override only names. */
function moduleOf(element: Element, inherited?: Module): Module {
  const { name = element.tag, class: className } = element.attributes;
  const kind =
    className ??
    inherited?.kind ??
    { controller: "CrawlOrder", meta: "CrawlMetadata", object: name }[element.tag] ??
    "";
  const module = new Module(name, kind, element.place);
  if (element.tag === "object" && inherited) module.partial = true;
  for (const child of element.children) {
    const childName = child.attributes.name ?? child.tag;
    const before = inherited?.peek(inherited.kind ? keyOf(childName) : childName);
    module.set(childName, valueOf(child, before instanceof Module ? before : undefined), child.place);
  }
  return module;
}

function valueOf(element: Element, inherited?: Module): Value {
  if (HOLDERS.includes(element.tag)) return moduleOf(element, inherited);
  return element.tag.endsWith("List") ? element.children.map(({ text }) => text) : element.text;
}

function findModule(within: Value, name: string | undefined): Module | undefined {
  if (!(within instanceof Module)) return undefined;
  return within.name === name
    ? within
    : Array.from(within.properties.values(), ({ value }) => findModule(value, name)).find(Boolean);
}

function conditionsOf(limits: Element | undefined): object {
  const clock = (time = ""): string => time.replace(/^(\d\d):?(\d\d).*/, "$1:$2");
  const pairs = limits?.children.map(({ tag, text, attributes: { from, to }, place }): [string, unknown] => {
    if (tag === "portnumber") return ["ports", [Number(text)]];
    if (tag === "timespan") return ["timeOfDay", { from: clock(from), to: clock(to) }];
    try {
      return [
        { "uri-matches": "uriMatches", "content-type-matches": "contentTypeMatches" }[tag] ?? tag,
        fromJavaRegex(text.trim()),
      ];
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
    }
  });
  return pairs?.length ? Object.fromEntries(pairs) : { always: true };
}

function changesIn(root: Element, controller: Module): Module[] {
  return root.children
    .filter(({ tag }) => HOLDERS.includes(tag))
    .map((child) =>
      moduleOf(child, child.tag === "controller" ? controller : findModule(controller, child.attributes.name)),
    );
}

function refinementsOf(root: Element, folder: string, controller: Module, domain?: string): Overlay[] {
  return (childOf(root, "refinement-list")?.children ?? []).flatMap((refinement) => {
    const file = join(folder, "_refinements", `${basename(childOf(refinement, "reference")?.text.trim() ?? "")}.xml`);
    if (!existsSync(file)) throw new InputError(`${refinement.place}: the refinement's settings are missing: ${file}`);
    return {
      place: refinement.place,
      domain,
      when: conditionsOf(childOf(refinement, "limits")),
      modules: changesIn(readXml(file), controller),
    };
  });
}

export function readOrder(file: string, root: Element): Configuration {
  const meta = childOf(root, "meta");
  const order = childOf(root, "controller");
  if (!order) throw new InputError(`${root.place}: the order has no controller`);
  const controller = moduleOf(order);
  const named = controller.text("settingsdirectory") ?? "settings";
  const folder = isAbsolute(named) ? named : join(dirname(file), named);
  const paths = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  const overrides = paths
    .filter((path) => path.endsWith(`${sep}settings.xml`))
    .sort()
    .flatMap((path): Overlay[] => {
      const settings = readXml(join(folder, path));
      const domain = dirname(path).split(sep).reverse().join(".");
      return [
        { place: settings.place, domain, modules: changesIn(settings, controller) },
        ...refinementsOf(settings, join(folder, dirname(path)), controller, domain),
      ];
    });
  const modules = [
    ...(meta ? [moduleOf(meta)] : []),
    ...changesIn({ ...root, children: root.children.filter((child) => child !== order) }, controller),
    controller,
  ];
  return { file, version: 1, modules, overlays: [...refinementsOf(root, folder, controller), ...overrides] };
}
