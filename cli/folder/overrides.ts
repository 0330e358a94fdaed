// What commands have asked of a local run, since they do not edit its YAML. Each holds until the YAML changes that field.
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { WrittenJobSpec } from "../../crds/crawl-job.ts";
import { readJsonFile, writeJson } from "./run-folder.ts";

const FOLDER = "steering";
const FIELDS = ["state", "checkpointRequest", "restore"] as const;

/** The parts of the spec that commands edit. */
export interface Controls {
  state?: WrittenJobSpec["state"];
  checkpointRequest?: string;
  restore?: WrittenJobSpec["restore"];
}

function fileOf(out: string, field: keyof Controls): string {
  return join(out, FOLDER, `${field}.json`);
}

function controlsOf({ state = "Running", checkpoint, restore }: WrittenJobSpec): Controls {
  return { state, checkpointRequest: checkpoint?.request, restore };
}

export function writeOverrides(out: string, controls: Controls): void {
  mkdirSync(join(out, FOLDER), { recursive: true });
  // The state last: a stopped job is only started again together with a restore.
  for (const field of FIELDS.toReversed()) if (controls[field]) writeJson(fileOf(out, field), controls[field]);
}

export function dropOutdatedOverrides(out: string, before: WrittenJobSpec, now: WrittenJobSpec): void {
  for (const field of FIELDS) {
    if (!isDeepStrictEqual(controlsOf(before)[field], controlsOf(now)[field]))
      rmSync(fileOf(out, field), { force: true });
  }
}

export function withOverrides<S extends { checkpoint?: object }>(out: string, spec: S): S {
  const {
    state,
    checkpointRequest: request,
    restore,
  } = Object.fromEntries(FIELDS.map((field) => [field, readJsonFile(fileOf(out, field))])) as Controls;
  return {
    ...spec,
    ...(state && { state }),
    ...(request && { checkpoint: { ...spec.checkpoint, request } }),
    ...(restore && { restore }),
  };
}
