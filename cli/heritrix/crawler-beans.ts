// Reads the Spring configuration of Heritrix 3, with its property overrides and its sheets.
import { dirname, isAbsolute, join } from "node:path";
import { parse } from "dot-properties";
import { InputError } from "../../crds/values/input-error.ts";
import { type Configuration, itemsOf, keyOf, Module, modulesOf, type Overlay, textsOf, type Value } from "./module.ts";
import { type Element, readXml } from "./xml.ts";

const MAX_IMPORTS = 10;

function beanElements(root: Element, file: string, depth = 0): Element[] {
  return root.children.flatMap((child) => {
    if (child.tag !== "import")
      return child.tag === "bean" ? child : child.tag === "beans" ? beanElements(child, file, depth) : [];
    if (depth === MAX_IMPORTS) throw new InputError(`${child.place}: imports are nested more than ${MAX_IMPORTS} deep`);
    const resource = child.attributes.resource?.replace(/^file:/, "") ?? "";
    const imported = isAbsolute(resource) ? resource : join(dirname(file), resource);
    return beanElements(readXml(imported), imported, depth + 1);
  });
}

function pairsIn(configurer: Module): [string, string][] {
  const properties = configurer.take("properties");
  if (typeof properties === "string") return Object.entries(parse(properties) as Record<string, string>);
  return modulesOf([properties ?? []]).flatMap((map) =>
    Array.from(map.properties.values(), ({ name, value }): [string, string] => [name, textsOf(value).join()]),
  );
}

class Beans {
  readonly all: Module[];
  private readonly elements: Map<string | undefined, Element>;
  private readonly made = new Map<Element, Module>();

  constructor(elements: Element[]) {
    this.elements = new Map(elements.map((element) => [element.attributes.id ?? element.attributes.name, element]));
    this.all = elements.map((element) => this.moduleOf(element));
  }

  named(id: string | undefined, place: string): Module {
    const element = this.elements.get(id);
    if (!element) throw new InputError(`${place}: there is no bean named ${id}`);
    return this.moduleOf(element);
  }

  /** The bean that a path such as seeds.textSource.value ends in, and the property there. */
  follow(path: string, place: string): [Module, string] {
    const [id, ...names] = path.split(".");
    const last = names.pop();
    if (!last) throw new InputError(`${place}: ${path} does not name a bean and a property`);
    const inner = (module: Module, name: string): Module => {
      const value = module.peek(keyOf(name));
      if (value instanceof Module) return value;
      // A bean that Heritrix makes by itself.
      const implied = new Module(name, name, place);
      module.set(name, implied, place);
      return implied;
    };
    return [names.reduce(inner, this.named(id, place)), last];
  }

  fillPlaceholders(values: Map<string, string>): void {
    const fill = (value: Value): Value =>
      typeof value === "string"
        ? value.replace(/\$\{(.*?)\}/g, (whole, name: string) => values.get(name) ?? whole)
        : Array.isArray(value)
          ? value.map(fill)
          : value;
    for (const module of this.made.values())
      for (const property of module.properties.values()) property.value = fill(property.value);
  }

  private moduleOf(element: Element): Module {
    const known = this.made.get(element);
    if (known) return known;
    const { id, name, parent, class: className } = element.attributes;
    const base = this.elements.get(parent);
    const kind = className ?? base?.attributes.class ?? "unknown";
    const module = new Module(id ?? name ?? kind.replace(/.*\./, ""), kind, element.place);
    this.made.set(element, module);
    if (parent)
      for (const property of this.named(parent, element.place).properties.values())
        module.set(property.name, property.value, property.place);
    for (const [attribute, value = ""] of Object.entries(element.attributes)) {
      const [, short, ref] = /^p:(\w+)(-ref)?$/.exec(attribute) ?? [];
      if (short) module.set(short, ref ? this.named(value, element.place) : value, element.place);
    }
    for (const child of element.children.filter(({ tag }) => tag !== "description"))
      module.set(child.attributes.name ?? child.tag, this.contentOf(child), child.place);
    return module;
  }

  /** Of a property, or of a map's entry. */
  private contentOf({ attributes, children: [child], text, place }: Element): Value {
    const ref = attributes.ref ?? attributes["value-ref"];
    return ref ? this.named(ref, place) : (attributes.value ?? (child ? this.valueOf(child) : text));
  }

  private valueOf(element: Element): Value {
    const { tag, attributes, children, place } = element;
    if (tag === "bean") return this.moduleOf(element);
    if (tag === "ref") return this.named(attributes.bean ?? attributes.local, place);
    if (["list", "set", "array"].includes(tag)) return children.map((child) => this.valueOf(child));
    if (tag !== "map" && tag !== "props") return element.text;
    const map = new Module(tag, "", place);
    this.made.set(element, map);
    for (const entry of children) map.set(entry.attributes.key ?? "", this.contentOf(entry), entry.place);
    return map;
  }
}

/** A module for each bean that a sheet changes. */
function changesOf(sheet: Module, beans: Beans): Module[] {
  const changed = new Map<Module, Module>();
  sheet.used = true;
  for (const { name: path, value, place } of modulesOf([sheet.take("map") ?? []]).flatMap((map) => [
    ...map.properties.values(),
  ])) {
    const [bean, name] = beans.follow(path, place);
    const change = changed.get(bean) ?? Object.assign(new Module(bean.name, bean.kind, place), { partial: true });
    changed.set(bean, change);
    change.set(name, value, place);
  }
  return [...changed.values()];
}

/** A prefix that ends after a whole label is a domain. Any other is a refinement within its domain, if it has one. */
function reachOf(prefix: string): Pick<Overlay, "domain" | "when"> {
  const [, labels = "", rest] = /^\w+:\/\/\(((?:[\w-]+,)*)(.*)$/.exec(prefix) ?? [];
  const domain = labels.split(",").filter(Boolean).reverse().join(".") || undefined;
  return { domain, when: domain && rest === "" ? undefined : { underPrefixes: { list: [prefix] } } };
}

function overlaysOf(association: Module, beans: Beans): Overlay[] {
  const { place } = association;
  association.used = true;
  const sheets = textsOf(association.take("targetsheetnames")).map((name) => beans.named(name, place));
  const modules = (): Module[] => sheets.flatMap((sheet) => changesOf(sheet, beans));
  const [rule] = itemsOf(association.take("rules"));
  if (rule instanceof Module) return [{ place, when: rule, modules: modules() }];
  return textsOf(association.take("surtprefixes")).map((prefix) => ({ place, ...reachOf(prefix), modules: modules() }));
}

export function readBeans(file: string, root: Element): Configuration {
  const beans = new Beans(beanElements(root, file));
  const ofKind = (kind: RegExp): Module[] => beans.all.filter((module) => kind.test(module.kind));
  for (const configurer of ofKind(/^PropertyOverrideConfigurer$/)) {
    for (const [path, value] of pairsIn(configurer)) {
      const [bean, name] = beans.follow(path, configurer.place);
      bean.set(name, value, configurer.place);
    }
  }
  beans.fillPlaceholders(new Map(ofKind(/^PropertyPlaceholderConfigurer$/).flatMap(pairsIn)));
  // Of two prefixes, the longer wins.
  const overlays = ofKind(/SheetAssociation$/)
    .flatMap((association) => overlaysOf(association, beans))
    .sort(
      (a, b) =>
        (a.when instanceof Module ? 1e6 : JSON.stringify(a.when ?? "").length) -
        (b.when instanceof Module ? 1e6 : JSON.stringify(b.when ?? "").length),
    );
  return { file, version: 3, modules: beans.all, overlays };
}
