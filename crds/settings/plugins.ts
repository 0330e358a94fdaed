import { z } from "zod";
import { sourceSchema } from "../values/sources.ts";
import { pluginName, uriConditions } from "./conditions.ts";

export const plugin = z.strictObject({
  name: pluginName.describe("The name that rules and messages know it by."),
  module: sourceSchema(
    "A file: relative to the YAML in a local run, and a path under /plugins/ in the image in a cluster.",
  ).describe("An ES module whose default export makes the plugin."),
  options: z
    .record(z.string(), z.unknown())
    .meta({ "x-kubernetes-preserve-unknown-fields": true })
    .prefault({})
    .describe("Passed to that function."),
  when: uriConditions.optional().describe("Its stages run only for the URIs that meet these conditions."),
});

export type PluginSetting = z.output<typeof plugin>;
