import { rmSync } from "node:fs";
import { mkdir, mkdtemp, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { confiningFlags } from "../../browser-pod/confining-flags.ts";
import type { Proxy } from "./proxy.ts";

const PREFERENCES = {
  webrtc: { ip_handling_policy: "disable_non_proxied_udp" },
  // Or an archived script could fill the user's folder of downloads.
  download: { prompt_for_download: true },
  search: { suggest_enabled: false },
  safebrowsing: { enabled: false },
  // No preloading, which would ask for pages that nobody has opened.
  net: { network_prediction_options: 2 },
};

/** A browser's state with nothing of the user's in it, and the flags that leave it no way out but the proxy. */
export interface BrowserProfile {
  flags: string[];
  remove(): void;
}

function flagsFor(folder: string, { port, fingerprint }: Proxy): string[] {
  return [`--user-data-dir=${folder}`, `--proxy-server=http://127.0.0.1:${port}`, ...confiningFlags(fingerprint)];
}

export async function newProfile(proxy: Proxy): Promise<BrowserProfile> {
  const folder = await mkdtemp(join(tmpdir(), "trawl-replay-"));
  const remove = (): void => {
    process.off("exit", remove);
    rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
  };
  process.once("exit", remove);
  await mkdir(join(folder, "Default"));
  await writeFile(join(folder, "Default", "Preferences"), JSON.stringify(PREFERENCES));
  await writeFile(join(folder, "Local State"), JSON.stringify({ dns_over_https: { mode: "off" } }));
  return { flags: flagsFor(folder, proxy), remove };
}
