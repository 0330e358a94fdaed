// A job's settings as text, to be read and edited. They only name Secrets, and never hold what is in one.
import { hash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { stringify } from "yaml";
import { planSettings } from "../../crds/crawl-plan.ts";
import { withDefaults } from "../../crds/defaults.ts";
import { exactSettings } from "../../crds/exact-settings.ts";
import { isObject, mergeSettings } from "../../crds/layers.ts";
import { secretsNamed } from "../../crds/named-secrets.ts";
import { foldMoreRules } from "../../crds/more-rules.ts";
import { settingsSchema, type WrittenSettings } from "../../crds/settings.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { hasState } from "../folder/stored-plan.ts";
import type { Job, JobState } from "../job/job.ts";
import { newNote } from "../job/journal.ts";
import { awaitSettings, type EditOutcome, requireEditable } from "../job/settings-edit.ts";
import { sourceOfFolder } from "../local/job-source.ts";
import { parseSettingsText } from "../manifests/settings-text.ts";

const WAIT_MS = 30_000;

export interface JobSettings {
  /** spec.settings, as YAML. */
  own: string;
  /** With the profile's and the defaults, as YAML. Unset while they have a mistake, which the job's status names. */
  effective?: string;
  /** The profile may have been edited since the job took it, and `effective` has it as it is now. */
  profileAsOfNow: boolean;
  /** For `replaceSettings`. */
  version: string;
  /** False for a copy. */
  editable: boolean;
}

export interface ReplacedSettings {
  version: string;
  changed: boolean;
  warnings: string[];
  /** Unset if nothing has changed. */
  outcome?: EditOutcome;
}

function yamlOf(settings: object): string {
  return Object.keys(settings).length > 0 ? stringify(settings, { aliasDuplicateObjects: false, lineWidth: 0 }) : "";
}

/** The API server does not keep the order of fields. */
function versionOf(settings: WrittenSettings): string {
  const sorted = (_: string, value: unknown): unknown =>
    isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  return hash("sha256", JSON.stringify(settings, sorted)).slice(0, 16);
}

function effectiveYaml({ spec, status }: JobState, inherited: WrittenSettings): string | undefined {
  try {
    const { settings } = planSettings(spec, inherited);
    const written = withDefaults(settings, status.control && (status.control.defaults ?? 1));
    const { credentials, plugins, refinements, overrides } = written;
    return yamlOf({ ...exactSettings(settingsSchema.parse(written)), credentials, plugins, refinements, overrides });
  } catch (error) {
    if (error instanceof InputError || !settingsSchema.safeParse(mergeSettings(inherited, spec.settings)).success)
      return undefined;
    throw error;
  }
}

export async function readSettings(job: Job): Promise<JobSettings> {
  const state = await job.read();
  const { settings: own = {} } = state.spec;
  const { settings: inherited, asOfNow } = await job.inherited();
  return {
    own: yamlOf(own),
    effective: effectiveYaml(state, inherited),
    profileAsOfNow: asOfNow,
    version: versionOf(own),
    editable: job.folder === undefined || hasState(job.folder),
  };
}

/** Plans the job as its next run would, which finds a list or a Secret that is not there. */
async function checkInFolder(folder: string, { spec }: JobState, settings: WrittenSettings): Promise<void> {
  const source = await sourceOfFolder(folder).catch((error: unknown) => {
    // A mistake in the job's own files is not this edit's, and the run reports it.
    if (!(error instanceof InputError)) throw error;
  });
  await source?.first.plan({ ...source.first.spec, settings }).catch((error: unknown) => {
    const namesNoOthers = secretsNamed(settings).every((name) => secretsNamed(spec.settings ?? {}).includes(name));
    if (!(error instanceof InputError && error.reason === "SecretMissing" && namesNoOthers)) throw error;
  });
}

/**
 * Replaces the job's own settings, and waits until the shards have them. Throws an InputError with a line for each
 * mistake, or with the reason Conflict if they are no longer of `version`. With the reason EditRefused they are saved.
 */
export async function replaceSettings(
  job: Job,
  text: string,
  version: string,
  limitMs = WAIT_MS,
): Promise<ReplacedSettings> {
  requireEditable(job);
  const parsed = parseSettingsText(text);
  const { settings } = parsed;
  const before = await job.read();
  const { settings: inherited } = await job.inherited();
  let warnings: string[];
  try {
    const planned = planSettings({ ...before.spec, settings }, inherited);
    foldMoreRules(planned);
    if (job.folder !== undefined) await checkInFolder(job.folder, before, settings);
    warnings = planned.warnings;
  } catch (error) {
    throw parsed.withLines(error);
  }

  let groups: string[] = [];
  await job.editSettings((own) => {
    const names = Object.keys({ ...own, ...settings }) as (keyof WrittenSettings)[];
    groups = names.filter((name) => !isDeepStrictEqual(own[name], settings[name]));
    if (groups.length === 0 || versionOf(own) === version) return settings;
    throw new InputError(
      "the settings have been edited since they were read. Read them again, and redo your edit",
      "Conflict",
    );
  });
  const result = { version: versionOf(settings), changed: groups.length > 0, warnings };
  if (!result.changed) return result;
  await job.addNote(newNote(`Edited the settings: ${groups.join(", ")}`));
  return { ...result, outcome: await awaitSettings(job, before, limitMs) };
}
