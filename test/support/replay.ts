import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { stringify } from "yaml";
import { freePort } from "./free-port.ts";
import { start } from "./processes.ts";
import { scratch } from "./scratch.ts";

export const tool = (name, program = name) => `${process.env.E2E_TOOLS}/${name}/bin/${program}`;

/** pywb, set up as docs/archives.md says. `collections` gives the crawl folders of each. */
export async function startPywb(collections) {
  const [cwd, port] = [scratch(), await freePort("127.0.0.1")];
  const collectionOf = (outs) => {
    const shards = outs.flatMap((out) =>
      readdirSync(out)
        .filter((name) => name.startsWith("shard-"))
        .map((name) => join(out, name)),
    );
    return {
      index_group: Object.fromEntries(shards.map((shard, index) => [`s${index}`, `${shard}/index/`])),
      archive_paths: shards.flatMap((shard) => [`${shard}/warcs/`, `${shard}/arcs/`]),
    };
  };
  const config = {
    framed_replay: false,
    collections: Object.fromEntries(Object.entries(collections).map(([name, outs]) => [name, collectionOf(outs)])),
  };
  writeFileSync(join(cwd, "config.yaml"), stringify(config));
  const server = start(tool("pywb"), ["--bind", "127.0.0.1", "--port", String(port)], { cwd });
  const origin = `http://127.0.0.1:${port}`;
  await expect
    .poll(
      () =>
        fetch(origin).then(
          ({ status }) => status,
          () => server.output.stderr,
        ),
      { timeout: 60_000 },
    )
    .toBe(200);
  return origin;
}

/** A page of Chromium that can reach loopback only. */
export async function openBrowser() {
  const args = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  const browser = await chromium.launch({ executablePath: "/usr/bin/chromium", args });
  onTestFinished(() => browser.close());
  return browser.newPage();
}
