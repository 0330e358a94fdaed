import { readFileSync } from "node:fs";
import { parseXml, XmlElement } from "@rgrove/parse-xml";
import { decodeText } from "../../crds/text.ts";
import { InputError, messageOf } from "../../crds/values/input-error.ts";

const MAX_DEPTH = 100;

export interface Element {
  /** Without its namespace's prefix. */
  tag: string;
  attributes: Record<string, string | undefined>;
  children: Element[];
  text: string;
  place: string;
}

function decode(bytes: Buffer, file: string): string {
  const declared = /^<\?xml[^>]* encoding=["']([\w-]+)/.exec(bytes.toString("latin1", 0, 200))?.[1] ?? "utf-8";
  if (/^utf/i.test(declared)) return decodeText(bytes, file);
  try {
    return new TextDecoder(declared).decode(bytes);
  } catch {
    throw new InputError(`${file}:1: the encoding ${declared} is not known`);
  }
}

/** Entities that a file declares are neither fetched nor expanded: one that is used is an error. */
export function readXml(file: string): Element {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    throw new InputError(
      `${file}: ${(error as NodeJS.ErrnoException).code === "ENOENT" ? "there is no such file" : messageOf(error)}`,
    );
  }
  const whole = decode(bytes, file).replace(/\r\n?/g, "\n");
  const xml = whole.trimStart();
  let offset = 0;
  let line = whole.slice(0, whole.length - xml.length).split("\n").length;
  const convert = (element: XmlElement, depth: number): Element => {
    for (; offset < element.start; offset++) if (xml[offset] === "\n") line++;
    const place = `${file}:${line}`;
    if (depth > MAX_DEPTH) throw new InputError(`${place}: elements are nested more than ${MAX_DEPTH} deep`);
    const children = element.children.flatMap((child) =>
      child instanceof XmlElement ? convert(child, depth + 1) : [],
    );
    return {
      tag: element.name.replace(/.*:/, ""),
      attributes: element.attributes,
      children,
      text: children.length > 0 ? "" : element.text,
      place,
    };
  };
  try {
    return convert(parseXml(xml, { includeOffsets: true }).root as XmlElement, 1);
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (error instanceof RangeError) throw new InputError(`${file}: elements are nested more than ${MAX_DEPTH} deep`);
    // The rest of the message quotes the file, which may hold passwords.
    throw new InputError(
      `${file}:${(error as { line?: number }).line ?? 1}: ${messageOf(error).replace(/ \(line [^]*/, "")}`,
    );
  }
}

export function childOf(element: Element | undefined, tag: string): Element | undefined {
  return element?.children.find((child) => child.tag === tag);
}
