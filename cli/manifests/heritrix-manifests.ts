import { resolve } from "node:path";
import type { ConfigMap } from "../../crds/config-maps.ts";
import { InputError, printable } from "../../crds/values/input-error.ts";
import { importConfiguration } from "../heritrix/import-configuration.ts";
import { omissionLines } from "../heritrix/model/omissions.ts";
import type { Manifest } from "./manifest.ts";

/** A run reads its files again after each edit, and must not say it all again. */
const warned = new Set<string>();

/** A Heritrix job for `trawl run`, `validate` and `explain`, which do not go on with another scope than its own. */
export function heritrixManifests(file: string): Manifest[] {
  const { profile, job, secrets, seeds, omissions } = importConfiguration(file);
  const grave = omissions.filter((omission) => omission.grave);
  if (grave.length > 0)
    throw new InputError(
      [
        ...omissionLines(grave).map((line) => printable(line, 2000)),
        "`trawl import` writes YAML in which you can mend that.",
        "To go on with a crawl that has begun, run that YAML with the same --out.",
      ].join("\n"),
    );
  if (!warned.has(file)) for (const line of omissionLines(omissions)) console.error(printable(line, 2000));
  warned.add(file);

  const list: ConfigMap = {
    apiVersion: "v1",
    kind: "ConfigMap",
    metadata: { name: "seeds" },
    data: { "seeds.txt": seeds.join("\n") },
  };
  job.spec.seedsFrom = [{ configMapKeyRef: { name: "seeds", key: "seeds.txt" } }];
  for (const source of job.spec.recoverFrom ?? []) source.file &&= resolve(source.file);
  return [...secrets, list, profile, job].map((resource) => ({ file, resource }));
}
