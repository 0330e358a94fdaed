// Reads the Spring configuration of Heritrix 3, with its property overrides and its sheets.
import type { Configuration } from "../model/configuration.ts";
import { Module, modulesOf } from "../model/module.ts";
import { BeanDefinitions, type Reading } from "./bean-definitions.ts";
import { Beans } from "./beans.ts";
import { configurerKind, inRunningOrder, pairsOf, type Setting } from "./configurers.ts";
import { isAssociation, overlaysOf } from "./sheets.ts";
import type { Element } from "./xml.ts";

/** A placeholder may stand for whole lines of overrides. */
function filled({ name, value, place }: Setting, { placeholders }: Reading): Setting[] {
  const text = placeholders.fill(name, place);
  if (text === name || value !== "") return [{ name: text, value: placeholders.fill(value, place), place }];
  return Array.from(text.matchAll(/^\s*([^#\s=]+)\s*=?\s*(.*)/gm), ([, path = "", own = ""]) => {
    return { name: path, value: own, place };
  });
}

export function readBeans(file: string, root: Element, reading: Reading): Configuration {
  const definitions = new BeanDefinitions(root, file, reading);
  const elements = Map.groupBy(definitions.all, configurerKind);
  const pairs = (kind: "override" | "placeholder"): Setting[][] =>
    inRunningOrder(elements.get(kind) ?? []).map((configurer) => pairsOf(configurer, file, reading));
  // The first configurer that has a value fills the placeholder, and the last override wins.
  for (const { name, value } of pairs("placeholder").reverse().flat()) reading.placeholders.define(name, value);
  const overrides = pairs("override")
    .flat()
    .flatMap((pair) => filled(pair, reading));
  const tops = (elements.get(undefined) ?? []).filter(({ attributes }) => attributes.abstract !== "true");

  const allWith = (sheets: string[]): Module[] => {
    const beans = new Beans(definitions, reading);
    const modules = tops.map((element) => beans.valueOf(element)).filter((value) => value instanceof Module);
    for (const { name, value, place } of overrides) beans.assign(name, { value, place });
    for (const sheet of sheets) {
      const [map] = modulesOf([modules.find(({ name }) => name === sheet)?.peek("map") ?? []]);
      for (const { name, value, place } of map?.properties.values() ?? []) beans.assign(name, { value, place, sheet });
    }
    return modules.filter((module) => !module.isMap);
  };
  return {
    file,
    version: 3,
    modulesWith: (sheets) => allWith(sheets).filter((module) => !isAssociation(module)),
    overlays: overlaysOf(allWith([]), reading.omissions),
  };
}
