import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { gunzipSync } from "node:zlib";
import { createServer } from "../../crds/node-http.ts";
import { API_VERSION } from "../../crds/resource.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { shardFolder } from "../folder/run-folder.ts";
import { print, table } from "../output/print.ts";
import { CASES, LOGIN, MAX_HOPS, type Reply, ROBOTS_TXT } from "./cases.ts";

const TRAWL = fileURLToPath(new URL(`../trawl${extname(import.meta.url)}`, import.meta.url));
const LIMIT_MS = 120_000;

/** Notes the last body that it has sent for each path. */
function siteServer(sent: Map<string, Buffer>): Server {
  return createServer(({ url = "", headers }, response) => {
    const [, name = "", page = ""] = /^\/(\w+)\/(.*)/.exec(url) ?? [];
    const found = CASES[name]?.pages[page] ?? (url === "/robots.txt" ? { body: ROBOTS_TXT } : { status: 404 });
    const reply: Reply = typeof found === "function" ? found(headers) : found;
    const body = Buffer.from(reply.body ?? "");
    sent.set(url, body);
    response.writeHead(reply.status ?? 200, { ...reply.headers, "content-length": body.length }).end(body);
  });
}

async function crawl(origin: string, names: string[], folder: string): Promise<void> {
  const settings = {
    identity: { contactUrl: `${origin}/`, from: "selftest@example.org" },
    politeness: { delayFactor: 0, minDelay: 0 },
    scope: { maxHops: MAX_HOPS, maxTransHops: 0 },
    credentials: [{ server: origin, secretName: "login" }],
    output: { formats: ["WARC"], minFreeSpace: "1Mi" },
  };
  const spec = { seeds: names.map((name) => `${origin}/${name}/`), settings };
  const resources = [
    { apiVersion: API_VERSION, kind: "CrawlJob", metadata: { name: "selftest" }, spec },
    { apiVersion: "v1", kind: "Secret", metadata: { name: "login" }, stringData: LOGIN },
  ];
  const file = join(folder, "job.yaml");
  await writeFile(file, resources.map((resource) => JSON.stringify(resource)).join("\n---\n"));
  await promisify(execFile)(process.execPath, [...process.execArgv, TRAWL, "run", file, "--out", folder], {
    timeout: LIMIT_MS,
  });
}

/** The records that the index leads to, by their URLs. */
async function archived(shard: string): Promise<Map<string, Buffer>> {
  const records = new Map<string, Buffer>();
  for (const index of await readdir(join(shard, "index"))) {
    for (const line of (await readFile(join(shard, "index", index), "utf8")).split("\n").filter(Boolean)) {
      const {
        url = "",
        filename = "",
        offset,
        length,
      } = JSON.parse(line.slice(line.indexOf(" {"))) as Record<string, string>;
      const warc = await readFile(join(shard, "warcs", filename));
      records.set(url, gunzipSync(warc.subarray(Number(offset), Number(offset) + Number(length))));
    }
  }
  return records;
}

function faultsOf(name: string, origin: string, sent: Map<string, Buffer>, records: Map<string, Buffer>): string[] {
  const { pages = {}, untouched = [] } = CASES[name] ?? {};
  return Object.keys(pages).flatMap((page) => {
    const path = `/${name}/${page}`;
    const body = sent.get(path);
    const record = records.get(origin + path);
    if (untouched.includes(page)) return body ? `${path} should not have been fetched` : [];
    if (!body || !record) return `${path} was not archived`;
    return record.subarray(-body.length - 4, -4).equals(body) ? [] : `${path} is not in the archive as it was sent`;
  });
}

/** `trawl selftest`. Gives the exit code. */
export async function selftest(asked: string[], options: { output?: string }): Promise<number> {
  const unknown = asked.find((name) => !Object.hasOwn(CASES, name));
  if (unknown) throw new InputError(`there is no test named ${unknown}; there are ${Object.keys(CASES).join(", ")}`);
  const names = asked.length > 0 ? asked : Object.keys(CASES);
  const folder = await mkdtemp(join(tmpdir(), "trawl-selftest-"));
  const sent = new Map<string, Buffer>();
  const server = siteServer(sent);
  try {
    await once(server.listen(0, "127.0.0.1"), "listening");
    const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    await crawl(origin, names, folder);
    const records = await archived(shardFolder(folder, 0));
    const results = names.map((name) => ({ name, faults: faultsOf(name, origin, sent, records) }));
    await print(options, results, () =>
      table(results.map(({ name, faults }) => [name, faults.length > 0 ? `FAILED: ${faults.join("; ")}` : "passed"])),
    );
    return results.some(({ faults }) => faults.length > 0) ? 1 : 0;
  } finally {
    server.close().closeAllConnections();
    await rm(folder, { recursive: true, force: true });
  }
}
