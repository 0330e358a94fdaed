import { readFileSync } from "node:fs";
import { parseXml, XmlElement, XmlText } from "@rgrove/parse-xml";
import { decodeText } from "../../../crds/text.ts";
import { InputError, messageOf } from "../../../crds/values/input-error.ts";

const MAX_DEPTH = 100;

export interface Element {
  /** Without its namespace's prefix. */
  tag: string;
  attributes: Record<string, string | undefined>;
  children: Element[];
  /** Its own, without that of its children. */
  text: string;
  /** The same in runs, between which comments and children stand. */
  runs: TextRun[];
  place: string;
}

export interface TextRun {
  text: string;
  file: string;
  line: number;
  /** How many of the element's children come before it. */
  position: number;
}

/** The place of a character of an element's text. */
export function placeInText({ runs, place }: Element, offset: number): string {
  let rest = offset;
  for (const { text, file, line } of runs) {
    if (rest < text.length) return `${file}:${line + text.slice(0, rest).split("\n").length - 1}`;
    rest -= text.length;
  }
  return place;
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

export function readBytes(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new InputError(
      `${file}: ${(error as NodeJS.ErrnoException).code === "ENOENT" ? "there is no such file" : messageOf(error)}`,
    );
  }
}

/** Entities that a file declares are neither fetched nor expanded: one that is used is an error. */
export function parseElements(whole: string, file: string, firstLine = 1): Element {
  const xml = whole.trimStart();
  const startLine = firstLine + whole.slice(0, whole.length - xml.length).split("\n").length - 1;
  let offset = 0;
  let line = startLine;
  const lineAt = (start: number): number => {
    for (; offset < start; offset++) if (xml[offset] === "\n") line++;
    return line;
  };
  const convert = (element: XmlElement, depth: number): Element => {
    const place = `${file}:${lineAt(element.start)}`;
    if (depth > MAX_DEPTH) throw new InputError(`${place}: elements are nested more than ${MAX_DEPTH} deep`);
    const children: Element[] = [];
    const runs: TextRun[] = [];
    for (const child of element.children) {
      if (child instanceof XmlElement) children.push(convert(child, depth + 1));
      else if (child instanceof XmlText)
        runs.push({ text: child.text, file, line: lineAt(child.start), position: children.length });
    }
    const text = runs.map((run) => run.text).join("");
    return { tag: element.name.replace(/.*:/, ""), attributes: element.attributes, children, text, runs, place };
  };
  try {
    return convert(parseXml(xml, { includeOffsets: true, preserveComments: true }).root as XmlElement, 1);
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (error instanceof RangeError) throw new InputError(`${file}: elements are nested more than ${MAX_DEPTH} deep`);
    const faultLine = startLine + ((error as { line?: number }).line ?? 1) - 1;
    // The rest of the message quotes the file, which may hold passwords.
    throw new InputError(`${file}:${faultLine}: ${messageOf(error).replace(/ \(line [^]*/, "")}`);
  }
}

export function readXml(file: string): Element {
  return parseElements(decode(readBytes(file), file).replace(/\r\n?/g, "\n"), file);
}

export function childOf(element: Element | undefined, tag: string): Element | undefined {
  return element?.children.find((child) => child.tag === tag);
}
