import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { jobSpecSchema } from "./crawl-job.ts";
import { settingsSchema } from "./settings.ts";
import { conditions } from "./settings/conditions.ts";
import { jsonSchemaOf } from "./structural-schema.ts";

test("the table from Heritrix names only fields that exist", () => {
  const rows = readFileSync(new URL("../docs/heritrix.md", import.meta.url), "utf8").split("\n");
  const names = rows.flatMap((row) => row.split("|")[2]?.match(/(?<=`)[a-z][\w.]*(?=`)/gi) ?? []);
  const root = {
    properties: {
      ...jsonSchemaOf(conditions).properties,
      ...jsonSchemaOf(settingsSchema).properties,
      spec: jsonSchemaOf(jobSpecSchema),
      metadata: { properties: { name: {} } },
    },
  };
  const exists = (name) => name.split(".").reduce((node, field) => (node?.items ?? node)?.properties?.[field], root);
  expect(names.length).toBeGreaterThan(90);
  expect(names.filter((name) => !exists(name))).toEqual([]);
});
