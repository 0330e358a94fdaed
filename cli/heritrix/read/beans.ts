// Makes modules of Spring's bean definitions.
import { InputError } from "../../../crds/values/input-error.ts";
import { itemsOf, Module, placeholderAdvice, type Value } from "../model/module.ts";
import { type BeanDefinitions, namesOf, type Reading } from "./bean-definitions.ts";
import { type Assignment, assignPath } from "./property-paths.ts";
import type { Element } from "./xml.ts";

const MAX_DEPTH = 200;
const LISTS = /^(list|set|array)$/;
const MAPS = /^(map|props|properties)$/;
/** Beans that are nothing but the collection that they are given. */
const COLLECTIONS = /^java\.util\.\w*(List|Set|Map)$|^org\.springframework\.[\w.]*(List|Set|Map)FactoryBean$/;
/** Attributes that leave a bean what its class and its properties say. */
const PLAIN_ATTRIBUTES =
  /^(id|name|class|parent|abstract|scope|primary|lazy-init|depends-on|autowire(-candidate)?|(init|destroy)-method|xmlns.*|xsi:.*)$/;

function contentsOf(element: Element): Element[] {
  return element.children.filter(({ tag }) => !/^(description|meta|key)$/.test(tag));
}

export class Beans {
  private readonly definitions: BeanDefinitions;
  private readonly reading: Reading;
  private readonly made = new Map<Element, Value>();
  private readonly parents = new Set<Value>();
  private depth = 0;

  constructor(definitions: BeanDefinitions, reading: Reading) {
    this.definitions = definitions;
    this.reading = reading;
  }

  /** One that is missing is an error of the whole file, as it is to Spring, unless a part of the file is unread. */
  named(written: string | undefined, place: string): Value {
    const name = this.reading.placeholders.fill(written ?? "", place);
    const element = this.definitions.named(name);
    if (element) return this.valueOf(element);
    const advice = placeholderAdvice(name);
    const { omissions } = this.reading;
    if (!advice && !omissions.all.some(({ grave }) => grave))
      throw new InputError(`${place}: there is no bean named ${name}`);
    const reason = advice ?? "there is no bean of this name. A placeholder that has no value may stand for it";
    omissions.add({ place, setting: name, reason, grave: true });
    const standIn = new Module(name, name, place);
    standIn.missing = true;
    return standIn;
  }

  /** Sets what an override or a sheet names, such as scope.rules[2].maxHops, or lists why that cannot be done. */
  assign(path: string, assignment: Assignment): void {
    const [, name = "", rest = ""] = /^([^.]*)\.?(.*)$/s.exec(path) ?? [];
    const element = this.definitions.named(name);
    const bean = element && this.valueOf(element);
    if (bean && this.parents.has(bean) && !assignment.sheet) {
      const reason = "it changes a bean that others inherit from. Write it for each of those";
      this.reading.omissions.add({ place: assignment.place, setting: path, reason, grave: true });
    }
    if (bean instanceof Module) return this.assignIn(bean, rest, assignment, path);
    const advice = placeholderAdvice(path);
    const reason = advice ? `${advice}, where VALUE is overrides or empty` : "it names no bean. Mend it or remove it";
    this.reading.omissions.add({ place: assignment.place, setting: path, reason, grave: true });
  }

  valueOf(element: Element): Value {
    const { tag, attributes, place } = element;
    const known = this.made.get(element);
    if (known !== undefined) return known;
    if (++this.depth > MAX_DEPTH) throw new InputError(`${place}: beans refer to each other without end`);
    try {
      if (tag === "bean") return this.beanOf(element);
      if (tag === "ref") return this.named(attributes.bean ?? attributes.local ?? attributes.parent, place);
      if (tag === "idref") return attributes.bean ?? "";
      if (tag === "value" || tag === "null") return this.reading.placeholders.fill(element.text, place);
      if (LISTS.test(tag))
        return this.remember(
          element,
          contentsOf(element).map((item) => this.valueOf(item)),
        );
      if (MAPS.test(tag) && !attributes.location) return this.remember(element, this.mapOf(element));
      return new Module(tag, `<${tag}>`, place);
    } finally {
      this.depth--;
    }
  }

  private remember(element: Element, value: Value): Value {
    this.made.set(element, value);
    return value;
  }

  private assignIn(bean: Module, path: string, assignment: Assignment, shown: string): void {
    try {
      assignPath(bean, path, assignment);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const reason = `${error.message}. Mend it or remove it`;
      this.reading.omissions.add({ place: assignment.place, setting: shown, reason, grave: true });
    }
  }

  private beanOf(element: Element): Value {
    const { attributes, place } = element;
    const base = attributes.parent === undefined ? undefined : this.named(attributes.parent, place);
    const parent = base instanceof Module ? base : undefined;
    if (parent) this.parents.add(parent);
    const className = this.reading.placeholders.fill(attributes.class ?? parent?.className ?? "unknown", place).trim();
    const children = contentsOf(element);
    if (COLLECTIONS.test(className)) return this.remember(element, children[0] ? this.contentOf(children[0]) : []);

    const module = new Module(namesOf(element)[0] ?? className.replace(/.*\./, ""), className || "unknown", place);
    this.remember(element, module);
    for (const property of parent?.properties.values() ?? []) module.set(property.name, property.value, property.place);
    for (const [attribute, text = ""] of Object.entries(attributes)) {
      const [, short = attribute, ref] = /^p:(.+?)(-ref)?$/.exec(attribute) ?? [];
      if (PLAIN_ATTRIBUTES.test(attribute)) continue;
      module.set(short, ref ? this.named(text, place) : this.reading.placeholders.fill(text, place), place);
    }
    for (const child of children) this.setProperty(module, child);
    return module;
  }

  private setProperty(module: Module, child: Element): void {
    const { tag, attributes, place } = child;
    // The last argument of a resource's constructor is its path or its text.
    const argument = module.kind === "ConfigString" ? "value" : /^Config/.test(module.kind) ? "path" : tag;
    const name = attributes.name ?? (tag === "constructor-arg" ? argument : tag);
    const own = this.contentOf(child);
    const merges = contentsOf(child)[0]?.attributes.merge === "true";
    const value = merges ? merged(module.peek(module.keyFor(name)), own) : own;
    this.assignIn(module, name, { value, place }, `${module.name}.${name}`);
  }

  /** Of a property, or of a map's entry. */
  private contentOf(element: Element): Value {
    const { attributes, text, place } = element;
    const [child] = contentsOf(element);
    const ref = attributes.ref ?? attributes["value-ref"];
    if (ref) return this.named(ref, place);
    return child ? this.valueOf(child) : this.reading.placeholders.fill(attributes.value ?? text, place);
  }

  private mapOf(element: Element): Module {
    const map = new Module(element.tag, "", element.place);
    for (const entry of contentsOf(element)) {
      const key = entry.attributes.key ?? entry.children.find(({ tag }) => tag === "key")?.children[0]?.text ?? "";
      map.set(this.reading.placeholders.fill(key, entry.place).trim(), this.contentOf(entry), entry.place);
    }
    return map;
  }
}

function merged(inherited: Value | undefined, own: Value): Value {
  if (!(own instanceof Module)) return [...itemsOf(inherited), ...itemsOf(own)];
  const map = new Module(own.name, "", own.place);
  for (const source of [inherited, own].filter((one) => one instanceof Module))
    for (const { name, value, place } of source.properties.values()) map.set(name, value, place);
  return map;
}
