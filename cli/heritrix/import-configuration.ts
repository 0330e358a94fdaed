import { basename, dirname, resolve } from "node:path";
import { checkSettings } from "../../crds/check-settings.ts";
import { JOB_NAME, JOB_NAME_HINT, type WrittenJobSpec } from "../../crds/crawl-job.ts";
import { mergeSettings } from "../../crds/layers.ts";
import { API_VERSION, type Resource } from "../../crds/resource.ts";
import type { WrittenSettings } from "../../crds/settings.ts";
import { InputError } from "../../crds/values/input-error.ts";
import type { Configuration } from "./model/configuration.ts";
import { identityOf } from "./model/identify.ts";
import { Module, placeholderAdvice } from "./model/module.ts";
import { type Omission, Omissions } from "./model/omissions.ts";
import { Lists } from "./read/lists.ts";
import { readConfiguration } from "./read/read-configuration.ts";
import { Overlays } from "./settings/overlays.ts";
import { keepRejectedSeeds } from "./settings/rejected-seeds.ts";
import { closeBareHosts, listIgnoredLines } from "./settings/seeds.ts";
import { translate } from "./settings/translate.ts";
import type { Shared, Translation } from "./settings/translation.ts";

/** The flags or an edit give these later. */
const ANY_IDENTITY = { identity: { contactUrl: "https://example.org/", from: "crawler@example.org" } };

export interface Imported {
  profile: Resource & { spec: { settings: WrittenSettings } };
  job: Resource & { spec: WrittenJobSpec };
  secrets: Resource[];
  /** The lines of a seed list. They are not in the job, which may be too small for them. */
  seeds: string[];
  omissions: Omission[];
}

function nameOf(file: string, tops: Module[]): string {
  const metadata = tops.find((module) => identityOf(module)?.role === "metadata");
  const written = metadata?.peekText("name") ?? metadata?.peekText("jobname") ?? "";
  const slug = (text: string): string =>
    text
      .normalize("NFKD")
      .toLowerCase()
      .replace(/\p{M}/gu, "")
      .replace(/[^a-z\d]+/g, "-")
      .slice(0, 46)
      .replace(/^-|-$/g, "");
  return slug(placeholderAdvice(written) ? "" : written) || slug(basename(dirname(resolve(file)))) || "imported";
}

function listUnused(tops: Module[], { overlays }: Configuration, omissions: Omissions): void {
  const sheets = new Set(overlays.flatMap((overlay) => overlay.sheets));
  const listed = new Set(omissions.all.map(({ place }) => place));
  for (const module of tops.filter(({ used, name, place }) => !used && !sheets.has(name) && !listed.has(place)))
    omissions.note(module, undefined, "nothing in the job uses it");
}

/** The faults of a job as a whole, which no one module shows. */
function checkWhole(translation: Translation, file: string): void {
  const { omissions, job, settings } = translation;
  const whole = new Module("the job", "", translation.withRole("chain").at(-1)?.module.place ?? file);
  if (translation.withRole("writer").length === 0) {
    delete (settings as WrittenSettings).output?.rules;
    omissions.pause(
      whole,
      undefined,
      "it has no writer that is known and turned on, and is given WARC. Check output.formats",
    );
  }
  omissions.attempt(whole, undefined, () =>
    checkSettings(mergeSettings(settings, ANY_IDENTITY), job.partitionBy ?? "Host"),
  );
}

/** A Heritrix job as a profile with its settings, a job, and a Secret for each login. `values` fill its placeholders. */
export function importConfiguration(file: string, name?: string, values = new Map<string, string>()): Imported {
  if (name !== undefined && !JOB_NAME.test(name)) throw new InputError(`--name: ${JOB_NAME_HINT}`);
  const omissions = new Omissions();
  const source = readConfiguration(file, values, omissions);
  const tops = source.modulesWith([]);
  const lists = new Lists(file, tops.at(-1)?.peekText("diskpath") ?? "", omissions);
  const shared: Shared = {
    name: name ?? nameOf(file, tops),
    version: source.version,
    omissions,
    lists,
    accounts: new Map(),
  };

  const translation = translate(tops, shared);
  closeBareHosts(translation);
  omissions.attempt(new Module("the seeds", "", file), undefined, () => keepRejectedSeeds(translation));
  new Overlays(source, translation).addAll();
  listIgnoredLines(translation);
  listUnused(tops, source, omissions);
  checkWhole(translation, file);

  const head = (kind: string): Resource => ({ apiVersion: API_VERSION, kind, metadata: { name: shared.name } });
  return {
    profile: { ...head("CrawlProfile"), spec: { settings: translation.settings } },
    job: { ...head("CrawlJob"), spec: { profile: shared.name, ...translation.job } },
    secrets: Array.from(shared.accounts, ([secret, stringData]) => ({
      apiVersion: "v1",
      kind: "Secret",
      metadata: { name: secret },
      stringData,
    })),
    seeds: translation.seeds.map(({ text }) => text).concat(translation.scopeLines),
    omissions: omissions.all,
  };
}
