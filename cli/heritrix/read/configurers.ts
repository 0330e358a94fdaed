// The pairs of Spring's property configurers, which fill placeholders or override beans' properties.
import { Pair, parseLines } from "dot-properties";
import { decodeList } from "../../../crds/text.ts";
import { InputError } from "../../../crds/values/input-error.ts";
import { placeholderAdvice } from "../model/module.ts";
import { type Reading, resourceFile } from "./bean-definitions.ts";
import { type Element, placeInText, readBytes } from "./xml.ts";

export interface Setting {
  name: string;
  value: string;
  place: string;
}

/** Options that do not change what the pairs mean. */
const PLAIN_OPTIONS =
  /^(ignore[A-Z]\w+|order|localOverride|fileEncoding|systemPropertiesMode(Name)?|searchSystemEnvironment)$/;

export function configurerKind({ tag, attributes }: Element): "override" | "placeholder" | undefined {
  const name = /^org\.(springframework|archive)\./.test(attributes.class ?? "") ? (attributes.class ?? "") : tag;
  if (/PropertyOverrideConfigurer$|^property-override$/.test(name)) return "override";
  return /Property(Sources)?PlaceholderConfigurer$|^property-placeholder$/.test(name) ? "placeholder" : undefined;
}

function pairsInText(text: string, placeAt: (offset: number) => string): Setting[] {
  return parseLines(text, true).flatMap((node) =>
    node instanceof Pair ? { name: node.key, value: node.value, place: placeAt(node.range[0]) } : [],
  );
}

function ownPairs(property: Element): Setting[] {
  const [content = property] = property.children;
  const { value } = property.attributes;
  if (value !== undefined) return pairsInText(value, () => property.place);
  if (content.children.length === 0) return pairsInText(content.text, (offset) => placeInText(content, offset));
  return content.children.map(({ attributes, text, children, place }) => {
    return { name: attributes.key ?? "", value: attributes.value ?? children[0]?.text ?? text, place };
  });
}

function textsIn({ attributes, children, text }: Element): string[] {
  return attributes.value === undefined && children.length > 0 ? children.flatMap(textsIn) : [attributes.value ?? text];
}

function filePairs(locations: string[], place: string, file: string, { placeholders, omissions }: Reading): Setting[] {
  const resources = locations.flatMap((text) => placeholders.fill(text, place).split(",")).filter((one) => one.trim());
  return resources.flatMap((resource) => {
    const path = resourceFile(resource, file);
    try {
      const { text } = decodeList(readBytes(path), path);
      return pairsInText(text, (offset) => `${path}:${text.slice(0, offset).split("\n").length}`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const reason = placeholderAdvice(resource) ?? `${error.message}. Put its properties there, and import again`;
      omissions.add({ place, setting: resource.trim(), reason, grave: true });
      return [];
    }
  });
}

/** Spring runs those with a lower order first, and those with none last. */
export function inRunningOrder(configurers: Element[]): Element[] {
  const orderOf = ({ attributes, children }: Element): number => {
    const property = children.find((child) => child.attributes.name === "order");
    return Number(attributes.order ?? attributes["p:order"] ?? (property && textsIn(property)[0]) ?? 2 ** 31);
  };
  return configurers.toSorted((a, b) => orderOf(a) - orderOf(b));
}

/** Of two pairs of one name, the later wins. */
export function pairsOf(configurer: Element, file: string, reading: Reading): Setting[] {
  const { location = configurer.attributes["p:location"] } = configurer.attributes;
  const own: Setting[] = [];
  const inFiles = filePairs(location ? [location] : [], configurer.place, file, reading);
  let ownWin = false;
  for (const property of configurer.children.filter(({ tag }) => tag !== "description")) {
    const { name = property.tag, ref = property.children[0]?.attributes.bean } = property.attributes;
    const { place } = property;
    if (name === "localOverride") ownWin = textsIn(property).join().trim() === "true";
    if (name === "properties" && !ref) own.push(...ownPairs(property));
    else if (/^locations?$/.test(name)) inFiles.push(...filePairs(textsIn(property), place, file, reading));
    else if (!PLAIN_OPTIONS.test(name)) {
      const reason = "Trawl reads a configurer's own properties and its files alone. Write the values there";
      reading.omissions.add({ place, setting: name, reason, grave: true });
    }
  }
  return ownWin ? [...inFiles, ...own] : [...own, ...inFiles];
}
