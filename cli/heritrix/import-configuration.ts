import { basename, dirname, resolve } from "node:path";
import { JOB_NAME, JOB_NAME_HINT } from "../../crds/crawl-job.ts";
import { mergeSettings } from "../../crds/layers.ts";
import { API_VERSION, type Resource } from "../../crds/resource.ts";
import type { WrittenSettings } from "../../crds/settings.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { readBeans } from "./crawler-beans.ts";
import { HERITRIX_DEFAULTS } from "./heritrix-defaults.ts";
import { type Configuration, Module, type Overlay } from "./module.ts";
import { readOrder } from "./order-xml.ts";
import { rulesIn, translateRule } from "./rules.ts";
import { type Findings, type Omission, Translation } from "./translation.ts";
import { EXTRACTORS, Walk } from "./walk.ts";
import { readXml } from "./xml.ts";

export interface Imported {
  profile: Resource & { spec: { settings: WrittenSettings } };
  job: Resource & { spec: Findings["job"] };
  secrets: Resource[];
  /** The lines of a seed list. They are not in the job, which may be too small for them. */
  seeds: string[];
  omissions: Omission[];
}

interface Override {
  domain: string;
  settings?: WrittenSettings;
  refinements?: object[];
}

function readConfiguration(file: string): Configuration {
  const root = readXml(file);
  if (root.tag === "crawl-order") return readOrder(file, root);
  if (root.tag === "beans") return readBeans(file, root);
  throw new InputError(`${root.place}: is neither an order.xml nor a crawler-beans.cxml: it begins with <${root.tag}>`);
}

function nameOf({ file, modules }: Configuration): string {
  const written = modules.find(({ kind }) => kind === "CrawlMetadata")?.text("name", "jobname");
  const slug = (text = ""): string =>
    text
      .normalize("NFKD")
      .toLowerCase()
      .replace(/\p{M}/gu, "")
      .replace(/[^a-z\d]+/g, "-")
      .slice(0, 46)
      .replace(/^-|-$/g, "");
  return slug(written) || slug(basename(dirname(resolve(file)))) || "imported";
}

function conditionsOf({ when }: Overlay, job: Translation): object | undefined {
  if (!(when instanceof Module)) return when;
  // A sequence that begins by rejecting all accepts no more than its next rule does.
  const rules = rulesIn([when]).flatMap((rule) => translateRule(rule, job));
  const [{ decision, ...conditions } = { decision: "Reject" }, ...more] =
    rules[0]?.always && rules.length > 1 && rules[0].decision === "Reject" ? rules.slice(1) : rules;
  if (decision !== "Accept" || more.length > 0)
    throw new InputError("only a single accepting rule can become a refinement");
  return conditions;
}

function addOverlay(overlay: Overlay, job: Translation, overrides: Map<string, Override>): void {
  const { domain } = overlay;
  const when = conditionsOf(overlay, job);
  const placed = (settings: unknown): object => {
    const inner = when ? { refinements: [{ when, settings }] } : { settings };
    return domain ? { overrides: [{ domain, ...inner }] } : inner;
  };
  const own = new Translation(job.source, job.findings, {}, placed);
  new Walk(own, job).all(overlay.modules);
  const { settings } = own;
  if (Object.keys(settings).length === 0) return;
  if (!domain) return job.append("refinements", { when, settings });
  const override = overrides.get(domain) ?? { domain };
  overrides.set(domain, override);
  if (when) override.refinements = [...(override.refinements ?? []), { when, settings }];
  else override.settings = mergeSettings(override.settings ?? {}, settings);
}

/** A Heritrix job as a profile with its settings, a job, and a Secret for each login. */
export function importConfiguration(file: string, name?: string): Imported {
  if (name !== undefined && !JOB_NAME.test(name)) throw new InputError(`--name: ${JOB_NAME_HINT}`);
  const source = readConfiguration(file);
  const findings: Findings = { name: name ?? nameOf(source), job: {}, seeds: [], accounts: new Map(), omissions: [] };
  // Heritrix extracts and writes only with the processors that a job lists.
  const extract = Object.fromEntries(EXTRACTORS.flatMap(([, fields]) => fields).map((field) => [field, false]));
  const job = new Translation(source, findings, mergeSettings(HERITRIX_DEFAULTS, { extract, output: { formats: [] } }));
  new Walk(job, job).all(source.modules);

  const overrides = new Map<string, Override>();
  for (const overlay of source.overlays)
    job.attempt(
      new Module("an overlay", "an overlay", overlay.place),
      undefined,
      () => addOverlay(overlay, job, overrides),
      true,
    );
  job.attempt(
    new Module("the overrides", "the overrides", file),
    undefined,
    () => job.append("overrides", ...overrides.values()),
    true,
  );
  const formats = [...new Set(job.get("output.formats") as string[])];
  job.set("output.formats", formats.length > 0 ? formats : ["WARC"]);
  if (formats.length === 0) job.append("output.rules", { decision: "Reject", always: true });

  const { name: own, seeds, accounts, omissions } = findings;
  const head = (kind: string): Resource => ({ apiVersion: API_VERSION, kind, metadata: { name: own } });
  return {
    profile: { ...head("CrawlProfile"), spec: { settings: job.settings } },
    job: { ...head("CrawlJob"), spec: { profile: own, ...findings.job } },
    secrets: Array.from(accounts, ([secret, stringData]) => ({
      apiVersion: "v1",
      kind: "Secret",
      metadata: { name: secret },
      stringData,
    })),
    seeds,
    omissions,
  };
}

/** Grouped by reason, the grave ones first. */
export function omissionLines(omissions: Omission[]): string[] {
  const section = (title: string, some: Omission[]): string[] =>
    some.length === 0
      ? []
      : [
          title,
          ...Array.from(
            Map.groupBy(some, ({ reason }) => reason),
            ([reason, all]) => [`  ${reason}:`, ...all.map(({ place, setting }) => `    ${place}: ${setting}`)],
          ).flat(),
        ];
  return [
    ...section(
      "Not carried over, although it changes what is crawled:",
      omissions.filter(({ grave }) => grave),
    ),
    ...section(
      "Not carried over:",
      omissions.filter(({ grave }) => !grave),
    ),
  ];
}
