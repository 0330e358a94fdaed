import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { DEFINITIONS } from "./definitions.ts";
import { TRAWL_VERSION } from "./resource.ts";
import { jsonSchemaOf, toStructural } from "./structural-schema.ts";

function fieldsOf(node, path) {
  const fields = Object.entries((node.items ?? node).properties ?? {});
  return fields.flatMap(([name, field]) => [[`${path}.${name}`, field], ...fieldsOf(field, `${path}.${name}`)]);
}

test.each(DEFINITIONS)("$metadata.name describes every field, defaults no setting and fits in an annotation", (crd) => {
  const fields = fieldsOf(crd.spec.versions[0].schema.openAPIV3Schema, "");
  expect(fields.length).toBeGreaterThan(/Wakeup|Pass|Plan/.test(crd.spec.names.kind) ? 1 : 40);
  expect(fields.filter(([, field]) => !field.description).map(([path]) => path)).toEqual([]);
  expect(fields.filter(([path, field]) => path.includes(".settings") && "default" in field)).toEqual([]);
  expect(JSON.stringify(crd).length).toBeLessThan(230_000);
});

test("a schema that a CRD cannot hold stops the generator", () => {
  expect(() => toStructural(jsonSchemaOf(z.object({ a: z.union([z.string(), z.boolean()]) })))).toThrow("anyOf");
});

test("the library whose insides are relied on is pinned", () => {
  const { dependencies } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
  expect(dependencies.parse5).toMatch(/^\d+\.\d+\.\d+$/);
});

test("the package, the chart and the code have one version", () => {
  const read = (path) => parse(readFileSync(new URL(`../${path}`, import.meta.url), "utf8"));
  const chart = read("charts/trawl/Chart.yaml");
  expect([read("package.json").version, chart.version, chart.appVersion]).toEqual(Array(3).fill(TRAWL_VERSION));
});
