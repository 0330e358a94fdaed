import type { z } from "zod";
import { JOB_NAME, JOB_NAME_HINT, jobSpecSchema } from "./crawl-job.ts";
import { passSpecSchema } from "./crawl-pass.ts";
import { profileSpecSchema } from "./crawl-profile.ts";
import { SCHEDULE_NAME, SCHEDULE_NAME_HINT, scheduleSpecSchema, scheduleStatusSchema } from "./crawl-schedule.ts";
import { wakeupSpecSchema } from "./crawl-wakeup.ts";
import { jobStatusSchema } from "./job-status.ts";
import { publishedPlanSchema } from "./published-plan.ts";
import { GROUP, pluralOf } from "./resource.ts";
import { jsonSchemaOf, type SchemaNode, toStructural } from "./structural-schema.ts";

export interface Definition {
  metadata: { name: string; annotations: Record<string, string> };
  [field: string]: unknown;
}

function column(name: string, type: string, jsonPath: string, priority = 0): object {
  return { name, type, jsonPath, priority };
}

const AGE = column("Age", "date", ".metadata.creationTimestamp");

function definition(
  kind: string,
  shortName: string,
  schema: SchemaNode,
  version: object,
  categories = ["trawl"],
): Definition {
  const plural = pluralOf(kind);
  return {
    apiVersion: "apiextensions.k8s.io/v1",
    kind: "CustomResourceDefinition",
    // Deleting a CRD deletes every job, so `helm uninstall` must leave it.
    metadata: { name: `${plural}.${GROUP}`, annotations: { "helm.sh/resource-policy": "keep" } },
    spec: {
      group: GROUP,
      scope: "Namespaced",
      names: { kind, plural, singular: kind.toLowerCase(), shortNames: [shortName], categories },
      versions: [{ name: "v1", served: true, storage: true, ...version, schema: { openAPIV3Schema: schema } }],
    },
  };
}

/** Conditions come some twenty times in overrides and refinements, and a CRD has to fit in an annotation. */
function withBriefConditions(node: SchemaNode, inLayer = false, brief = false): SchemaNode {
  const { layer, items, properties, conditions = [] } = node;
  const fields = Object.entries(properties ?? {}).map(([name, field]): [string, SchemaNode] => {
    const isBrief = brief || (inLayer && conditions.includes(name));
    return [
      name,
      withBriefConditions(isBrief ? { ...field, description: "As in the job's rules." } : field, inLayer, isBrief),
    ];
  });
  return {
    ...node,
    ...(layer && { layer: withBriefConditions(layer, true) }),
    ...(items && { items: withBriefConditions(items, inLayer, brief) }),
    ...(properties && { properties: Object.fromEntries(fields) }),
  };
}

function specWithSettings(schema: z.ZodType): SchemaNode {
  return toStructural(withBriefConditions(jsonSchemaOf(schema)));
}

const jobSpec = specWithSettings(jobSpecSchema);
// The one default that the server fills in: `kubectl scale` fails on a job without it.
Object.assign(jobSpec.properties?.replicas ?? {}, { default: 1 });

const crawlJob = definition(
  "CrawlJob",
  "crawl",
  {
    type: "object",
    description: "A crawl of the web into archive files.",
    required: ["spec"],
    "x-kubernetes-validations": [
      { rule: `self.metadata.name.matches(r'${JOB_NAME.source}')`, message: `metadata.name ${JOB_NAME_HINT}` },
    ],
    properties: {
      spec: { description: "What to crawl, and how.", ...jobSpec },
      status: {
        description: "What the crawl is doing. Only the operator writes it.",
        // Without this, Flux takes a job that the operator has not seen yet for a healthy one.
        default: { observedGeneration: -1 },
        ...toStructural(jsonSchemaOf(jobStatusSchema)),
      },
    },
  },
  {
    subresources: {
      status: {},
      scale: {
        specReplicasPath: ".spec.replicas",
        statusReplicasPath: ".status.replicas",
        labelSelectorPath: ".status.selector",
      },
    },
    additionalPrinterColumns: [
      column("Phase", "string", ".status.phase"),
      column("Ready", "string", ".status.readyPods"),
      column("Downloaded", "integer", ".status.progress.downloaded"),
      column("Queued", "integer", ".status.progress.queued"),
      column("Failed", "integer", ".status.progress.failed"),
      column("Size", "string", ".status.progress.size"),
      column("Rate", "string", ".status.progress.rate"),
      column("Reason", "string", '.status.conditions[?(@.type=="Ready")].reason'),
      AGE,
      column("Left", "string", ".status.progress.timeLeft.text", 1),
      column("Saved", "string", ".status.progress.saved", 1),
      column("Message", "string", '.status.conditions[?(@.type=="Ready")].message', 1),
    ],
  },
);

const crawlProfile = definition(
  "CrawlProfile",
  "cprof",
  {
    type: "object",
    description: "Settings that CrawlJobs share.",
    properties: { spec: { description: "The shared settings.", ...specWithSettings(profileSpecSchema) } },
  },
  {
    additionalPrinterColumns: [
      column("Based On", "string", ".spec.basedOn"),
      column("Description", "string", ".spec.description"),
      AGE,
    ],
  },
);

const crawlSchedule = definition(
  "CrawlSchedule",
  "csched",
  {
    type: "object",
    description: "Makes CrawlJobs at set times.",
    required: ["spec"],
    "x-kubernetes-validations": [
      {
        rule: `self.metadata.name.matches(r'${SCHEDULE_NAME.source}')`,
        message: `metadata.name ${SCHEDULE_NAME_HINT}`,
      },
    ],
    properties: {
      spec: { description: "When to crawl, and what.", ...specWithSettings(scheduleSpecSchema) },
      status: {
        description: "What the schedule has done.",
        default: { observedGeneration: -1 },
        ...toStructural(jsonSchemaOf(scheduleStatusSchema)),
      },
    },
  },
  {
    subresources: { status: {} },
    additionalPrinterColumns: [
      column("Schedule", "string", ".spec.schedule"),
      column("Time Zone", "string", ".spec.timeZone"),
      column("Last Job", "string", ".status.lastJob"),
      column("Next", "string", ".status.nextScheduleTime"),
      column("Reason", "string", '.status.conditions[?(@.type=="Ready")].reason'),
      AGE,
      column("Message", "string", '.status.conditions[?(@.type=="Ready")].message', 1),
    ],
  },
);

const crawlWakeup = definition(
  "CrawlWakeup",
  "cwake",
  {
    type: "object",
    description: "Keeps the pods of the CrawlJob of the same name up, to be read. The trawl command makes these.",
    required: ["spec"],
    properties: { spec: { description: "For how long.", ...toStructural(jsonSchemaOf(wakeupSpecSchema)) } },
  },
  { additionalPrinterColumns: [column("Until", "string", ".spec.until")] },
  [],
);

const crawlPass = definition(
  "CrawlPass",
  "cpass",
  {
    type: "object",
    description:
      "Lets its reader read from the pods of the CrawlJob of the same name. Delete it to have a new one made.",
    required: ["spec"],
    properties: { spec: { description: "The credential.", ...toStructural(jsonSchemaOf(passSpecSchema)) } },
  },
  {},
  [],
);

const crawlPlan = definition(
  "CrawlPlan",
  "cplan",
  {
    type: "object",
    description: "What the pods of the CrawlJob of the same name crawl with. Only the operator may write it.",
    required: ["spec"],
    properties: { spec: { description: "The plan.", ...toStructural(jsonSchemaOf(publishedPlanSchema)) } },
  },
  {},
  [],
);

export const DEFINITIONS = [crawlJob, crawlProfile, crawlSchedule, crawlWakeup, crawlPass, crawlPlan];
