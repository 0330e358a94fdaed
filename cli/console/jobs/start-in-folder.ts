import { existsSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import { stringify } from "yaml";
import type { CrawlJob } from "../../../crds/crawl-job.ts";
import { InputError } from "../../../crds/values/input-error.ts";
import { isRunning } from "../../folder/run-folder.ts";
import { hasState } from "../../folder/stored-plan.ts";
import { startDetached } from "../../local/detached-run.ts";

/** Writes NAME.yaml and crawls into NAME/, in a process that outlives the console. */
export async function startInFolder(folder: string, job: CrawlJob): Promise<void> {
  const { name } = job.metadata;
  const file = resolve(folder, `${name}.yaml`);
  const out = resolve(folder, name);
  const taken = [out, file].find((path) => existsSync(path));
  if (taken) throw new InputError(`name: ${taken} is there already. Choose another name`, "AlreadyExists");
  await writeFile(file, stringify(job), { flag: "wx" });
  try {
    await startDetached([file], out);
  } catch (error) {
    // So that the form can be mended, and sent again with the same name.
    if (!isRunning(out) && !hasState(out))
      await Promise.all([file, out].map((path) => rm(path, { recursive: true, force: true })));
    throw error;
  }
}
