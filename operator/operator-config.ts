import { z } from "zod";
import { formatPath, parseInput } from "../crds/input-error.ts";

/** The chart's values that concern the operator. The chart passes them as JSON in TRAWL_CONFIG. */
const configSchema = z.object({
  namespace: z.string(),
  lease: z.string(),
  queue: z.object({ maxRunningJobs: z.int(), holdNewJobs: z.boolean() }),
  nats: z.object({ image: z.string(), imagePullPolicy: z.string(), resources: z.record(z.string(), z.unknown()) }),
  crawler: z.object({
    image: z.string(),
    imagePullPolicy: z.string(),
    resources: z.record(z.string(), z.unknown()),
    allowNetworks: z.array(z.union([z.cidrv4(), z.cidrv6()])),
    allowImages: z.array(z.string()).default([]),
    serviceAccountAnnotations: z.record(z.string(), z.string()).default({}),
    allowConfigMapPlugins: z.boolean().default(false),
  }),
});

export type OperatorConfig = z.output<typeof configSchema>;

export function readConfig(json = "{}"): OperatorConfig {
  return parseInput(configSchema, JSON.parse(json), (path) => `TRAWL_CONFIG: ${formatPath(path)}`);
}
