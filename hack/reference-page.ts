import { jobSpecSchema } from "../crds/crawl-job.ts";
import { profileSpecSchema } from "../crds/crawl-profile.ts";
import { scheduleSpecSchema, scheduleStatusSchema } from "../crds/crawl-schedule.ts";
import { jobStatusSchema } from "../crds/job-status.ts";
import { settingsSchema } from "../crds/settings.ts";
import { conditions } from "../crds/settings/conditions.ts";
import { defaultOf, jsonSchemaOf, type SchemaNode } from "../crds/structural-schema.ts";

function typeOf(node: SchemaNode): string {
  if (node.items) return `list of ${typeOf(node.items)}`;
  if (node.layer) return "settings";
  return node.intOrString ?? node.enum?.join(", ") ?? node.type ?? "";
}

function rows(node: SchemaNode, prefix: string): string[] {
  const own = Object.entries(node.properties ?? {}).filter(([name]) => !prefix || !node.conditions?.includes(name));
  return own.flatMap(([name, field]) => {
    const fallback = defaultOf(field);
    const link = (field.items ?? field).conditions ? " See [conditions](#conditions)." : "";
    const row = `| \`${prefix}${name}\` | ${typeOf(field)} | ${fallback ? `\`${fallback}\`` : ""} | ${field.description}${link} |`;
    if (name === "settings" || name === "spec") return [row];
    return [row, ...rows(field.items ?? field, `${prefix}${name}${field.items ? "[]" : ""}.`)];
  });
}

function section(heading: string, node: SchemaNode): string {
  return [heading, "", "| Field | Type | Default | Meaning |", "|---|---|---|---|", ...rows(node, "")].join("\n");
}

export function referencePage(): string {
  const groups = Object.entries(jsonSchemaOf(settingsSchema).properties ?? {});
  return `${[
    "# Reference",
    "`kubectl explain crawljob.spec` shows the same text. A duration is written like `500ms`, `30s` or `1h30m`, and a " +
      "size like `4096`, `100Mi` or `10G`.",
    section("## CrawlJob spec", jsonSchemaOf(jobSpecSchema)),
    section("## CrawlProfile spec", jsonSchemaOf(profileSpecSchema)),
    section("## CrawlSchedule spec", jsonSchemaOf(scheduleSpecSchema)),
    "## Settings",
    ...groups.map(([name, group]) => section(`### ${name}\n\n${group.description}`, group.items ?? group)),
    section(
      "## Conditions\n\n`contentTypeMatches` and `statuses` need a reply, so scope rules and plugins cannot have them.",
      jsonSchemaOf(conditions),
    ),
    section("## CrawlJob status", jsonSchemaOf(jobStatusSchema)),
    section("## CrawlSchedule status", jsonSchemaOf(scheduleStatusSchema)),
  ].join("\n\n")}\n`;
}
