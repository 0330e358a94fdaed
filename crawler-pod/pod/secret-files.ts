import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Secrets } from "../auth/credentials.ts";

/** The Secrets that are mounted in a folder. One that does not exist is mounted as an empty folder. */
export async function readSecrets(folder: string): Promise<Secrets> {
  const secrets: Secrets = {};
  for (const name of await readdir(folder).catch(() => [])) {
    const keys = (await readdir(join(folder, name)).catch(() => [])).filter((key) => !key.startsWith(".."));
    const values: Secrets[string] = {};
    for (const key of keys) values[key] = await readFile(join(folder, name, key), "utf8").catch(() => undefined);
    if (keys.length > 0) secrets[name] = values;
  }
  return secrets;
}
