import { rmSync } from "node:fs";
import { mkdir, mkdtemp, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Proxy } from "./proxy.ts";

const DISABLED_FEATURES = [
  // An archive may have a site under http only.
  "HttpsUpgrades",
  "HttpsFirstBalancedModeAutoEnable",
  // It looks for screens on the local network, by multicast.
  "MediaRouter",
  "Translate",
  "OptimizationHints",
  "AutofillServerCommunication",
];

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
  return [
    `--user-data-dir=${folder}`,
    `--proxy-server=http://127.0.0.1:${port}`,
    // Without it, requests for this machine would go round the proxy, and could reach the console.
    "--proxy-bypass-list=<-loopback>",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--disable-quic",
    // Chromium takes the first, and its headless shell the second.
    "--webrtc-ip-handling-policy=disable_non_proxied_udp",
    "--force-webrtc-ip-handling-policy=disable_non_proxied_udp",
    `--ignore-certificate-errors-spki-list=${fingerprint}`,
    `--disable-features=${DISABLED_FEATURES.join()}`,
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-extensions",
    "--disable-sync",
    "--no-first-run",
    "--no-default-browser-check",
    // These keep it away from the user's keyring.
    "--password-store=basic",
    "--use-mock-keychain",
    // Chromium does not start as root with its sandbox.
    ...(process.geteuid?.() === 0 ? ["--no-sandbox"] : []),
  ];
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
