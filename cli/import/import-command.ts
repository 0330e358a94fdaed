import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { stringify } from "yaml";
import { mergeSettings } from "../../crds/layers.ts";
import { InputError, messageOf, printable } from "../../crds/values/input-error.ts";
import { importConfiguration, type Imported } from "../heritrix/import-configuration.ts";
import { omissionLines } from "../heritrix/model/omissions.ts";
import { flagSettings, type JobFlags } from "../manifests/local-job.ts";

/** More would take up too much of what an object and its annotations may hold. */
const MAX_INLINE_SEEDS = 1000;
const SEED_FILE = "seeds.txt";

export interface ImportOptions extends Pick<JobFlags, "contact" | "from"> {
  name?: string;
  out?: string;
  set?: string[];
}

function placeholderValues(pairs: string[]): Map<string, string> {
  return new Map(
    pairs.map((pair): [string, string] => {
      const [, name, value = ""] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
      if (!name) throw new InputError("--set: must be NAME=VALUE");
      return [name, value];
    }),
  );
}

/** In YAML 1.1, so that kubectl too reads a password such as "no" as text. */
function yamlOf(resources: object[]): string {
  return resources
    .map((resource) => stringify(resource, { lineWidth: 0, aliasDuplicateObjects: false, version: "1.1" }))
    .join("---\n");
}

function stillToDo({ profile, job, seeds, secrets }: Imported): string[] {
  const { contactUrl, from } = profile.spec.settings.identity ?? {};
  return [
    !(contactUrl && from) &&
      "Set identity.contactUrl and identity.from in the profile, or import with --contact and --from.",
    seeds.every((line) => /^[+-]/.test(line)) && "Give the job its seeds.",
    (job.spec.seedsFrom ?? job.spec.recoverFrom) && "For a cluster, put the job's files on a claim or a web server.",
    secrets.length > 0 && "The Secrets hold passwords. Keep them out of Git.",
    job.spec.state === "Paused" &&
      "The job is paused, since it may not crawl what Heritrix did. Settle each line of the first list, and remove spec.state.",
  ].filter((line) => typeof line === "string");
}

function save(out: string, files: Record<string, string>): void {
  const wanted = Object.entries(files).filter(([, text]) => text);
  const [taken] = wanted.find(([name]) => existsSync(join(out, name))) ?? [];
  if (taken) throw new InputError(`${join(out, taken)}: is there already; choose another folder`);
  try {
    mkdirSync(out, { recursive: true });
    for (const [name, text] of wanted)
      writeFileSync(join(out, name), text, { mode: name === "secrets.yaml" ? 0o600 : 0o666 });
  } catch (error) {
    throw new InputError(`cannot write to ${out}: ${messageOf(error)}`);
  }
  console.log(`Wrote ${wanted.map(([name]) => name).join(", ")} to ${out}`);
}

/** `trawl import` */
export function importJob(file: string, { name, out, set = [], ...flags }: ImportOptions): void {
  const imported = importConfiguration(file, name, placeholderValues(set));
  const { profile, job, secrets, seeds, omissions } = imported;
  profile.spec.settings = mergeSettings(profile.spec.settings, flagSettings(flags));
  const inline = seeds.length <= MAX_INLINE_SEEDS;
  if (!inline && !out)
    throw new InputError(`${file}: has ${seeds.length} seeds, which need a file of their own; add --out DIR`);
  Object.assign(job.spec, inline ? { seeds } : { seedsFrom: [{ file: SEED_FILE }] });
  for (const source of job.spec.recoverFrom ?? []) source.file &&= resolve(source.file);
  if (omissions.some(({ grave }) => grave)) job.spec.state = "Paused";

  const report = omissionLines(omissions)
    .map((line) => `${printable(line, 2000)}\n`)
    .join("");
  if (!out) process.stdout.write(yamlOf([...secrets, profile, job]));
  process.stderr.write(report);
  if (out) {
    save(out, {
      "profile.yaml": yamlOf([profile]),
      "job.yaml": yamlOf([job]),
      "secrets.yaml": yamlOf(secrets),
      [SEED_FILE]: inline ? "" : `${seeds.join("\n")}\n`,
      "not-carried-over.txt": report,
    });
  }
  for (const line of stillToDo(imported)) console.error(line);
}
