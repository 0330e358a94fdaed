import { stringify } from "yaml";
import { z } from "zod";
import { Rulebook } from "../../crawler-pod/rules/rulebook.ts";
import { rulebookSetup } from "../../crawler-pod/rules/rulebook-setup.ts";
import { Subject } from "../../crawler-pod/scope/subject.ts";
import type { CrawlUri } from "../../crawler-pod/uri/crawl-uri.ts";
import { ownersOf, partitionOf } from "../../crawler-pod/uri/partition.ts";
import { seedUrl } from "../../crawler-pod/uri/resolve-link.ts";
import { surtOf } from "../../crawler-pod/uri/surt.ts";
import { hostOf } from "../../crawler-pod/uri/url-parts.ts";
import { extractorsFor } from "../../crawler-pod/visit/process/reply-task.ts";
import { exactSettings } from "../../crds/exact-settings.ts";
import { InputError, parseInput } from "../../crds/values/input-error.ts";
import { parseSeedLine } from "../../crds/values/seeds.ts";
import { selectJob } from "../manifests/local-job.ts";
import { ResourceSet } from "../manifests/resource-set.ts";

const optionsSchema = z.object({
  hops: z
    .string()
    .regex(/^[LEXRPIM]{0,50}$/, "must be hop letters, such as LLE")
    .optional(),
  via: z.string().optional(),
  contentType: z.string().optional(),
  status: z
    .string()
    .regex(/^[1-9]\d\d$/, "must be an HTTP status")
    .optional(),
  at: z
    .string()
    .regex(/^([01]\d|2[0-3]):[0-5]\d$/, "must be a time such as 02:30")
    .optional(),
  output: z.enum(["text", "json"]).default("text"),
});

export type ExplainOptions = z.input<typeof optionsSchema>;

function urlOf(text: string): string {
  const line = parseSeedLine(text);
  if (line?.kind === "seed") return seedUrl(line.target);
  throw new InputError(line?.kind === "invalid" ? line.fault.replace("skipped ", "") : `"${text}": it is not a URL`);
}

/** `trawl explain`. The last argument is the URL. */
export async function explain(inputs: string[], flags: ExplainOptions): Promise<void> {
  const options = parseInput(optionsSchema, flags, ([name]) => `--${String(name)}`);
  if (inputs.length < 2) throw new InputError("give the job's files, and then a URL");
  const url = urlOf(inputs.at(-1) ?? "");
  const resources = await ResourceSet.read(inputs.slice(0, -1));
  const job = selectJob(resources, []);
  const { plan } = await resources.plan(job);
  const rules = await Rulebook.load(rulebookSetup(plan));

  const hops =
    options.hops ?? (plan.seeds.some(({ kind, target }) => kind === "seed" && seedUrl(target) === url) ? "" : "L");
  const uri: CrawlUri = { url, hops, via: options.via && urlOf(options.via), ...(hops === "" && { seed: true }) };
  const time = options.at ? Date.parse(`2000-01-01T${options.at}Z`) : Date.now();
  const { contentType, status } = options;
  const reply =
    (contentType ?? status) === undefined
      ? undefined
      : { status: Number(status ?? 200), mediaType: contentType?.split(";")[0]?.toLowerCase() ?? "no-type" };
  const subject = new Subject(uri, reply, time);
  const settings = rules.settingsFor(subject);
  const { accept, name } = rules.inScope(uri, time);
  const partition = partitionOf(hostOf(url), plan.partitionBy);
  const replicas = job.resource.spec.replicas ?? 1;

  const answer = {
    url,
    hops,
    inScope: accept,
    decidedBy: name,
    surt: surtOf(url),
    canonical: rules.canonical(url),
    partition,
    shard: ownersOf(replicas)[partition],
    layers: rules.layersFor(subject).flatMap(({ place }) => place.slice(0, -1) || []),
    ...(reply && {
      bodyFetched: rules.passes(settings.fetch.midFetchRules, subject),
      written: rules.passes(settings.output.rules, subject),
      extractors: extractorsFor(rules, { subject, settings }).own,
    }),
    settings: exactSettings(settings),
  };
  for (const { message } of rules.timeGuard.takeAlerts()) console.error(`warning: ${message}`);
  console.log(
    options.output === "json"
      ? JSON.stringify(answer, null, 2)
      : stringify(answer, { aliasDuplicateObjects: false, lineWidth: 0 }).trimEnd(),
  );
}
