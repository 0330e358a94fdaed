import { z } from "zod";
import type { Path } from "./input-error.ts";
import { objectName } from "./object-name.ts";
import { matching } from "./units.ts";

const KINDS = ["configMapKeyRef", "file", "url"] as const;

function fieldsOf(file: string): z.ZodRawShape {
  return {
    configMapKeyRef: z
      .strictObject({
        name: objectName.describe("The ConfigMap's name."),
        key: z.string().min(1).max(253).describe("The key."),
      })
      .optional()
      .describe("A key of a ConfigMap in the job's namespace."),
    file: z.string().min(1).max(4096).optional().describe(file),
  };
}

function oneOf(fields: z.ZodRawShape): z.ZodType<Source, Source> {
  const kinds = KINDS.filter((kind) => kind in fields);
  const message = `must have exactly one of ${kinds.slice(0, -1).join(", ")} and ${kinds.at(-1)}`;
  return z
    .strictObject(fields)
    .refine((source) => kinds.filter((kind) => source[kind] !== undefined).length === 1, message)
    .meta({ cel: [{ rule: `${kinds.map((kind) => `(has(self.${kind}) ? 1 : 0)`).join(" + ")} == 1`, message }] });
}

/** Where a text is kept that is too long for the YAML. */
export function sourceSchema(
  file = "A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster.",
): z.ZodType<Source, Source> {
  return oneOf(fieldsOf(file));
}

export const sources = z.array(sourceSchema()).max(64);

/** For lists, which can be too large for a ConfigMap. */
export const listSources = z
  .array(
    oneOf({
      ...fieldsOf("A file: relative to the YAML in a local run, and under /volumes/CLAIM/ in a cluster."),
      url: matching(/^https?:\/\/[^@/ ]+(\/[!-~]*)?$/, "must be an http or https URL with no credentials", 2083)
        .refine((url) => URL.canParse(url), "must be a valid URL")
        .optional()
        .describe(
          "A URL that each pod downloads once. It must not change during the job: name another to edit the list.",
        ),
    }),
  )
  .max(64);

export interface Source {
  configMapKeyRef?: { name: string; key: string };
  file?: string;
  url?: string;
}

/** The fields that hold sources, and what each holds. */
const CONTENTS = {
  seedsFrom: "seeds",
  prefixesFrom: "places",
  listsFrom: "places",
  caFrom: "pem",
  module: "code",
  recoverFrom: "journal",
  dedupIndexes: "index",
} as const;

export interface SourceUse {
  source: Source;
  content: (typeof CONTENTS)[keyof typeof CONTENTS];
  path: Path;
}

/** Every source in a valid spec or in valid settings. */
export function sourcesIn(value: unknown, path: Path = []): SourceUse[] {
  if (typeof value !== "object" || value === null) return [];
  if (Array.isArray(value)) return value.flatMap((item, index) => sourcesIn(item, [...path, index]));
  return Object.entries(value).flatMap(([field, inner]: [string, unknown]): SourceUse[] => {
    // The keys of these are the user's own.
    if (inner === undefined || ["options", "headers", "fields"].includes(field)) return [];
    if (!Object.hasOwn(CONTENTS, field)) return sourcesIn(inner, [...path, field]);
    const content = CONTENTS[field as keyof typeof CONTENTS];
    if (!Array.isArray(inner)) return [{ source: inner as Source, content, path: [...path, field] }];
    return inner.map((source: Source, index) => ({ source, content, path: [...path, field, index] }));
  });
}
