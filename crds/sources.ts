import { z } from "zod";
import type { Path } from "./input-error.ts";
import { objectName } from "./resource.ts";

const ONE_SOURCE = "must have exactly one of configMapKeyRef and file";

/** Where a text is kept that is too long for the YAML. */
export function sourceSchema(file = "A file, relative to the YAML. Local runs only."): z.ZodType<Source, Source> {
  return z
    .strictObject({
      configMapKeyRef: z
        .strictObject({
          name: objectName.describe("The ConfigMap's name."),
          key: z.string().min(1).max(253).describe("The key."),
        })
        .optional()
        .describe("A key of a ConfigMap in the job's namespace."),
      file: z.string().min(1).max(4096).optional().describe(file),
    })
    .refine((source) => (source.file === undefined) !== (source.configMapKeyRef === undefined), ONE_SOURCE)
    .meta({ cel: [{ rule: "has(self.configMapKeyRef) != has(self.file)", message: ONE_SOURCE }] });
}

export const sources = z.array(sourceSchema()).max(64);

export interface Source {
  configMapKeyRef?: { name: string; key: string };
  file?: string;
}

/** For messages, and the key under which a plan holds the source's content. */
export function sourceName({ file, configMapKeyRef: ref }: Source): string {
  return file ?? `ConfigMap ${ref?.name}, key ${ref?.key},`;
}

/** The fields that hold sources, and what each holds. */
const CONTENTS = {
  seedsFrom: "seeds",
  prefixesFrom: "places",
  listsFrom: "places",
  caFrom: "pem",
  module: "code",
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
