import { parse } from "yaml";
import { z } from "zod";
import { layOver } from "../../../crds/based-on.ts";
import { type CrawlJob, JOB_NAME, JOB_NAME_HINT, jobSpecSchema, type WrittenJobSpec } from "../../../crds/crawl-job.ts";
import { mergeSettings } from "../../../crds/layers.ts";
import { API_VERSION } from "../../../crds/resource.ts";
import { settingsSchema, type WrittenSettings } from "../../../crds/settings.ts";
import { formatPath, InputError, messageOf, parseInput } from "../../../crds/values/input-error.ts";
import { parseSeedLine } from "../../../crds/values/seeds.ts";
import type { JobSource } from "./job-source.ts";

const text = z.string().trim().prefault("");

export const formSchema = z.object({
  name: text.pipe(z.string().regex(JOB_NAME, JOB_NAME_HINT)),
  description: text,
  /** profile/NAME, job/NAME or nothing. */
  base: text,
  seeds: z.string().prefault(""),
  replicas: text,
  contactUrl: text,
  from: text,
  /** More of them, as YAML. */
  settings: z.string().prefault(""),
});

export type Form = z.output<typeof formSchema>;

function seedsOf({ seeds }: Form): string[] {
  return seeds.split("\n").flatMap((line, index) => {
    const seed = parseSeedLine(line);
    if (seed?.kind === "invalid")
      throw new InputError(`seeds, line ${index + 1}: ${seed.fault.replace(/^skipped /, "")}`);
    return seed ? line.trim() : [];
  });
}

function settingsOf({ settings, contactUrl, from }: Form): WrittenSettings {
  let written: unknown;
  try {
    written = parse(settings) ?? {};
  } catch (error) {
    throw new InputError(`settings: ${messageOf(error)}`);
  }
  parseInput(settingsSchema, written, (path) => formatPath(["settings", ...path]));
  const identity = { ...(contactUrl && { contactUrl }), ...(from && { from }) };
  return mergeSettings(written as WrittenSettings, contactUrl || from ? { identity } : {});
}

/** A folder has no profiles to name, so the job takes the settings of the one that it was run with. */
async function baseSpec(source: JobSource, name: string): Promise<WrittenJobSpec> {
  const job = await source.open(name);
  const { spec } = await job.read();
  if (job.folder === undefined) return spec;
  return { ...spec, profile: undefined, settings: mergeSettings((await job.inherited()).settings, spec.settings) };
}

/** A job that is made from another gets a copy of its fields, so that its YAML stands alone in Git. */
export async function draftJob(source: JobSource, form: Form): Promise<CrawlJob> {
  const [kind, baseName = ""] = form.base.split(/\/(.*)/);
  const base: WrittenJobSpec = kind === "job" ? await baseSpec(source, baseName) : {};
  const seeds = seedsOf(form);
  const own = layOver(base, {
    profile: kind === "profile" ? baseName : undefined,
    seeds: seeds.length > 0 ? seeds : undefined,
    settings: settingsOf(form),
  });
  const spec: WrittenJobSpec = {
    description: form.description || undefined,
    // A local run's job is kept with what it has inherited.
    basedOn: source.namespace && base.basedOn,
    ...own,
    replicas: form.replicas ? Number(form.replicas) : base.replicas,
    settings: Object.keys(own.settings ?? {}).length > 0 ? own.settings : undefined,
    partitionBy: base.partitionBy,
    image: base.image,
    storage: base.storage,
    nats: base.nats,
  };
  parseInput(jobSpecSchema, spec, formatPath);
  if (!spec.basedOn && !spec.seeds?.length && !spec.seedsFrom?.length) throw new InputError("seeds: give at least one");
  const { contactUrl, from } = spec.settings?.identity ?? {};
  if (!spec.basedOn && !spec.profile && !(contactUrl && from))
    throw new InputError(
      "a job without a profile needs a contact page and an address, so that site owners can reach you",
    );
  return {
    apiVersion: API_VERSION,
    kind: "CrawlJob",
    metadata: { name: form.name, namespace: source.namespace },
    spec,
  };
}
