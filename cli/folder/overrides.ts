// What commands have asked of a local run, since they do not edit its YAML. Each holds until the YAML changes that field.
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { fileLockRelease, tryFileLock } from "@harperfast/rocksdb-js";
import type { WrittenJobSpec } from "../../crds/crawl-job.ts";
import type { WrittenPatch } from "../../crds/patch.ts";
import type { WrittenSettings } from "../../crds/settings.ts";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { rebaseSettings } from "./rebase-settings.ts";
import { readJob, readJsonFile, writeJob, writeJson, type WrittenJob } from "./run-folder.ts";

const FOLDER = "steering";
const FIELDS = ["state", "checkpointRequest", "restore", "patch"] as const;
const LOCK_WAIT_MS = 30_000;

/** The parts of the spec that commands edit. */
export interface Controls {
  state?: WrittenJobSpec["state"];
  checkpointRequest?: string;
  restore?: WrittenJobSpec["restore"];
  /** Replaces spec.patch whole. Null removes it. */
  patch?: WrittenPatch | null;
}

function fileOf(out: string, field: keyof Controls | "settings" | "generation"): string {
  return join(out, FOLDER, `${field}.json`);
}

function controlsOf({ state = "Running", checkpoint, restore, patch }: WrittenJobSpec): Controls {
  return { state, checkpointRequest: checkpoint?.request, restore, patch };
}

async function whileLocked(out: string, work: () => void): Promise<void> {
  const tryLock = (): number => {
    try {
      mkdirSync(join(out, FOLDER), { recursive: true });
      return tryFileLock(join(out, FOLDER, ".lock"));
    } catch (error) {
      throw new InputError(`cannot write to ${out}: ${messageOf(error)}`);
    }
  };
  const deadline = Date.now() + LOCK_WAIT_MS;
  let lock = tryLock();
  for (; !lock; lock = tryLock()) {
    if (Date.now() > deadline) throw new Error(`${join(out, FOLDER)}: another process keeps it locked`);
    await sleep(10);
  }
  try {
    work();
  } finally {
    fileLockRelease(lock);
  }
}

/** Rises with each edit that changes the plan, as metadata.generation does. */
export function generationOf(out: string): number {
  return readJsonFile<number>(fileOf(out, "generation")) ?? 1;
}

/** The files whose change needs a new plan. */
export function planEditFiles(out: string): string[] {
  return [fileOf(out, "generation"), fileOf(out, "patch"), fileOf(out, "settings")];
}

export function writeOverrides(out: string, controls: Controls): Promise<void> {
  return whileLocked(out, () => {
    // The state last: a stopped job is only started again together with a restore.
    for (const field of FIELDS.toReversed())
      if (controls[field] !== undefined) writeJson(fileOf(out, field), controls[field]);
    if (controls.patch !== undefined) writeJson(fileOf(out, "generation"), generationOf(out) + 1);
  });
}

/** No other edit comes between what `change` is given and what it gives. */
export function editSettings(out: string, change: (own: WrittenSettings) => WrittenSettings): Promise<void> {
  return whileLocked(out, () => {
    const own = withPlanEdits(out, readJob(out)?.spec ?? {}).settings ?? {};
    const changed = change(own);
    if (isDeepStrictEqual(changed, own)) return;
    writeJson(fileOf(out, "settings"), changed);
    writeJson(fileOf(out, "generation"), generationOf(out) + 1);
  });
}

/** The settings as commands have left them, if they have edited any. */
function editedSettings(out: string, now: WrittenJobSpec): WrittenSettings | undefined {
  const edited = readJsonFile<WrittenSettings>(fileOf(out, "settings"));
  return edited && rebaseSettings((readJob(out)?.spec ?? now).settings ?? {}, edited, now.settings ?? {});
}

/** Keeps the job as its files now describe it, and drops the edits of the fields that they have changed. */
export async function recordJob(out: string, job: WrittenJob): Promise<void> {
  if (!existsSync(join(out, FOLDER))) return writeJob(out, job);
  await whileLocked(out, () => {
    const before = readJob(out)?.spec ?? job.spec;
    for (const field of FIELDS) {
      if (!isDeepStrictEqual(controlsOf(before)[field], controlsOf(job.spec)[field]))
        rmSync(fileOf(out, field), { force: true });
    }
    const settings = editedSettings(out, job.spec);
    if (isDeepStrictEqual(settings, job.spec.settings ?? {})) rmSync(fileOf(out, "settings"));
    else if (settings && !isDeepStrictEqual(before.settings, job.spec.settings))
      writeJson(fileOf(out, "settings"), settings);
    writeJob(out, job);
  });
}

/** With the edits that are a part of the plan. `spec` may be newer than the one that is recorded. */
export function withPlanEdits(out: string, spec: WrittenJobSpec): WrittenJobSpec {
  const holds = isDeepStrictEqual((readJob(out)?.spec ?? spec).patch, spec.patch);
  const patch = holds ? readJsonFile<Controls["patch"]>(fileOf(out, "patch")) : undefined;
  const settings = editedSettings(out, spec);
  return { ...spec, ...(patch !== undefined && { patch: patch ?? undefined }), ...(settings && { settings }) };
}

/** With the other edits. */
export function withOverrides<S extends { checkpoint?: object }>(out: string, spec: S): S {
  const state = readJsonFile<Controls["state"]>(fileOf(out, "state"));
  const request = readJsonFile<string>(fileOf(out, "checkpointRequest"));
  const restore = readJsonFile<Controls["restore"]>(fileOf(out, "restore"));
  return {
    ...spec,
    ...(state && { state }),
    ...(request && { checkpoint: { ...spec.checkpoint, request } }),
    ...(restore && { restore }),
  };
}
