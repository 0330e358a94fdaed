import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Secrets } from "../auth/keyring.ts";

/** The accounts in the Secrets that are mounted in a folder. One that does not exist is mounted as an empty folder. */
export async function readSecrets(folder: string): Promise<Secrets> {
  const secrets: Secrets = {};
  for (const name of await readdir(folder).catch(() => [])) {
    const read = (key: string): Promise<string | undefined> =>
      readFile(join(folder, name, key), "utf8").catch(() => undefined);
    const keys = (await readdir(join(folder, name)).catch(() => [])).filter((key) => !key.startsWith(".."));
    if (keys.length > 0) secrets[name] = { username: await read("username"), password: await read("password") };
  }
  return secrets;
}
