// The benchmark's baseline, untuned: fetch, hash, find links, gzip, write. No DNS, robots.txt, scope, frontier on
// disk, logs or syncs. Reads seeds.txt; its argument is the delay per host in milliseconds.
import { createHash } from "node:crypto";
import { createWriteStream, readFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { gzip } from "node:zlib";

const delay = Number(process.argv[2]);
const agents = {
  "http:": new http.Agent({ keepAlive: true }),
  "https:": new https.Agent({ keepAlive: true, rejectUnauthorized: false }),
};
const clients = { "http:": http, "https:": https };
const out = createWriteStream("bare.warc.gz");
const seen = new Set();
const queues = new Map();

function download({ protocol, host, pathname }) {
  const options = { agent: agents[protocol], host: "127.0.0.1", path: pathname, headers: { host } };
  return new Promise((resolve, reject) => {
    const request = clients[protocol].get(options, (response) => {
      const parts = [];
      response.on("data", (part) => parts.push(part)).on("end", () => resolve(Buffer.concat(parts)));
    });
    request.on("error", reject);
  });
}

function add(url) {
  if (!url?.hostname.endsWith(".test") || seen.has(url.href)) return;
  seen.add(url.href);
  if (queues.has(url.host)) return queues.get(url.host).push(url);
  queues.set(url.host, [url]);
  drain(url.host);
}

async function drain(host) {
  for (let url; (url = queues.get(host).pop());) {
    const body = await download(url);
    createHash("sha1").update(body).digest();
    const packed = promisify(gzip)(body, { level: 3 });
    const links = Array.from(body.toString("latin1").matchAll(/(?:href|src)="([^"#]+)/g), (match) => match[1]);
    for (const link of new Set(links)) add(URL.parse(link, url.href));
    out.write(await packed);
    if (delay) await sleep(delay);
  }
  queues.delete(host);
}

for (const seed of readFileSync("seeds.txt", "utf8").trim().split("\n")) {
  add(new URL(seed));
  if (queues.size % 5 === 0) await sleep(1);
}
