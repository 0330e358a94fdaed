import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { type Document, isMap, isNode, isScalar, LineCounter, parseAllDocuments } from "yaml";
import { z } from "zod";
import { JOB_NAME, JOB_NAME_HINT, jobSpecSchema } from "../../crds/crawl-job.ts";
import { profileSpecSchema } from "../../crds/crawl-profile.ts";
import { SCHEDULE_NAME, SCHEDULE_NAME_HINT, scheduleSpecSchema } from "../../crds/crawl-schedule.ts";
import { API_VERSION, type Resource } from "../../crds/resource.ts";
import { decodeText } from "../../crds/text.ts";
import { formatPath, InputError, messageOf, parseInput, type Path, printable } from "../../crds/values/input-error.ts";
import type { Manifest } from "./manifest.ts";
import { causesOfFailure, type Finding, misreadScalars } from "./pasted-yaml.ts";

function ownKind(name: z.ZodString, spec: z.ZodType): z.ZodType {
  return z.strictObject({
    apiVersion: z.literal(API_VERSION),
    kind: z.string(),
    metadata: z.looseObject({ name }),
    spec,
    status: z.unknown().optional(),
  });
}

const anyResource = z.looseObject({ apiVersion: z.string(), kind: z.string() });

const texts = z.record(z.string(), z.string()).optional();
const holder = z.looseObject({ metadata: z.looseObject({ name: z.string() }), data: texts, stringData: texts });

const SCHEMAS: Record<string, z.ZodType> = {
  CrawlJob: ownKind(z.string().regex(JOB_NAME, JOB_NAME_HINT), jobSpecSchema),
  CrawlProfile: ownKind(z.string(), profileSpecSchema.optional()),
  CrawlSchedule: ownKind(z.string().regex(SCHEDULE_NAME, SCHEDULE_NAME_HINT), scheduleSpecSchema),
  ConfigMap: holder,
  Secret: holder,
};

/** The offset of the deepest part of a path that the document has. */
export function offsetOf(document: Document, path: Path): number {
  for (let depth = path.length; depth > 0; depth--) {
    const parent: unknown = document.getIn(path.slice(0, depth - 1), true);
    const key =
      isMap(parent) && parent.items.find((pair) => isScalar(pair.key) && pair.key.value === path[depth - 1])?.key;
    const node: unknown = key || document.getIn(path.slice(0, depth), true);
    if (isNode(node) && node.range) return node.range[0];
  }
  return document.contents?.range?.[0] ?? 0;
}

/** A field left empty is one left out, as it is for the API server. */
export function withoutNulls(key: unknown, value: unknown): unknown {
  return value === null && key !== "" && !/^\d+$/.test(String(key)) ? undefined : value;
}

function readDocument(document: Document, at: (offset: number) => string, anyYaml: boolean): Resource | undefined {
  const [error] = document.errors;
  const mayHoldSecret = document.has("stringData") || document.get("kind") === "Secret";
  // The parser's messages quote the text.
  const discreet = (message: string): string =>
    mayHoldSecret ? "is not valid YAML; a password may need quotes" : message;
  if (error) throw new InputError(`${at(error.pos[0])}: ${discreet(error.message)}`);
  let value: unknown;
  try {
    value = document.toJS({ reviver: withoutNulls });
  } catch (cause) {
    throw new InputError(`${at(offsetOf(document, []))}: ${discreet(messageOf(cause))}`);
  }
  if (value === null || value === undefined) return undefined;
  const isResource = typeof value === "object" && (Object.hasOwn(value, "apiVersion") || Object.hasOwn(value, "kind"));
  if (anyYaml && !isResource) return undefined;

  const place = (path: Path): string => [at(offsetOf(document, path)), formatPath(path)].filter(Boolean).join(": ");
  const { apiVersion, kind } = parseInput(anyResource, value, place);
  const schema = Object.hasOwn(SCHEMAS, kind) ? SCHEMAS[kind] : undefined;
  if (schema) parseInput(schema, value, place);
  else if (apiVersion === API_VERSION)
    throw new InputError(`${place(["kind"])}: must be CrawlJob, CrawlProfile or CrawlSchedule`);
  return value as Resource;
}

/** A line for each cause, at its first place. */
export function linesAbout(findings: Finding[], at: (offset: number) => string): string[] {
  const inOrder = findings.toSorted((a, b) => a.offset - b.offset);
  return Array.from(
    Map.groupBy(inOrder, ({ cause }) => cause),
    ([cause, alike]) => {
      const [first, ...others] = new Set(alike.map(({ offset }) => at(offset)));
      const more = others.length === 1 ? "1 more line" : `${others.length} more lines`;
      return `${first}: ${cause}${others.length > 0 ? ` (also on ${more})` : ""}`;
    },
  );
}

export async function readInputFile(file: string): Promise<Buffer> {
  try {
    return await (file === "-" ? buffer(process.stdin) : readFile(file));
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === "ENOENT";
    throw new InputError(`${file}: ${missing ? "there is no such file" : messageOf(error)}`);
  }
}

/**
 * Reads and checks the resources in a YAML file. Kinds that a crawl has no use for, such as a Namespace, may be there,
 * and with `anyYaml` documents that are no resources.
 */
export async function readManifests(file: string, anyYaml = false): Promise<Manifest[]> {
  if (/\.c?xml$/i.test(file)) return (await import("./heritrix-manifests.ts")).heritrixManifests(file);
  const text = decodeText(await readInputFile(file), file).replace(/\r(?!\n)/g, "\n");
  const lineCounter = new LineCounter();
  const at = (offset: number): string => `${file}:${lineCounter.linePos(offset).line}`;
  const documents = parseAllDocuments(text, { lineCounter, prettyErrors: false, merge: true });
  const misread = documents.flatMap((document) => misreadScalars(document, text));
  const mistakes = misread.filter(({ mayBeMeant }) => !mayBeMeant);
  let resources: Resource[];
  try {
    resources = documents.flatMap((document) => readDocument(document, at, anyYaml) ?? []);
  } catch (error) {
    // The parser and the schema see only what follows from these.
    const causes = [...causesOfFailure(documents, text), ...mistakes];
    throw error instanceof InputError && causes.length > 0 ? new InputError(linesAbout(causes, at).join("\n")) : error;
  }
  if (mistakes.length > 0) throw new InputError(linesAbout(mistakes, at).join("\n"));
  for (const line of linesAbout(misread, at)) console.error(`warning: ${printable(line, 2000)}`);
  return resources.map((resource) => ({ file, resource }));
}
