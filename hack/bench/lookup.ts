// Times `trawl get` and `trawl captures` in the files of a crawl of a million records, start-up included.
// Usage: hack/with-node node hack/bench/lookup.ts [ARCHIVE FILES]
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { shardFolder, writeStatus } from "../../cli/folder/run-folder.ts";
import { arcForm } from "../../crawler-pod/archive/arc-format.ts";
import { indexKey, indexLine } from "../../crawler-pod/archive/cdxj.ts";
import { digestOf } from "../../crawler-pod/archive/digest.ts";
import { packRecord } from "../../crawler-pod/archive/record.ts";

const RECORDS = 1_000_000;
const SHARDS = 4;
const HOSTS = 997;
const RUNS = 7;
const TRAWL = join(import.meta.dirname, "../../cli/bin/trawl.js");

function urlOf(number: number): string {
  return `https://www.host${number % HOSTS}.test/section/${number % 31}/article-${number}.html`;
}

/** Every file has URLs of every host, so a search can pass over none of the indexes. */
function writeFile(root: string, serial: number, first: number, end: number): void {
  const name = `IAH-20260101000000-${String(serial).padStart(5, "0")}-bench.arc.gz`;
  const records: Buffer[] = [];
  const lines: string[] = [];
  let offset = 0;
  for (let number = first; number < end; number++) {
    const facts = { url: urlOf(number), address: "192.0.2.1", time: Date.UTC(2026, 0), mediaType: "text/html" };
    const body = Buffer.from(`<h1>${number}</h1>`);
    const wire = Buffer.concat([Buffer.from("HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n"), body]);
    const record = packRecord(arcForm(facts, wire.length), wire, 1);
    const entry = { ...facts, key: indexKey(facts.url), status: 200, digest: digestOf(body) };
    lines.push(indexLine(entry, name, offset, record.length));
    records.push(Buffer.from(record));
    offset += record.length;
  }
  for (const folder of ["arcs", "index"]) mkdirSync(join(root, folder), { recursive: true });
  writeFileSync(join(root, "arcs", name), Buffer.concat(records));
  writeFileSync(join(root, "index", `${name}.cdxj`), lines.sort().join(""));
}

function time(label: string, args: string[], expected: string): void {
  const seconds = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    const output = execFileSync(process.execPath, [TRAWL, ...args], { encoding: "utf8" });
    if (!output.includes(expected)) throw new Error(`${label} did not print ${expected}`);
    return (performance.now() - start) / 1000;
  }).sort((a, b) => a - b);
  console.log(`${label}: median ${seconds[RUNS >> 1]?.toFixed(2)} s, slowest ${seconds.at(-1)?.toFixed(2)} s`);
}

const files = Number(process.argv[2] ?? 200);
const out = mkdtempSync(join(tmpdir(), "trawl-lookup-"));
try {
  const startOf = (file: number): number => Math.floor((file * RECORDS) / files);
  for (let file = 0; file < files; file++)
    writeFile(shardFolder(out, file % SHARDS), file, startOf(file), startOf(file + 1));
  const volumes = Array<string>(SHARDS).fill("");
  const control = { epoch: 1, revision: "", revisedAt: 0, shards: SHARDS, generation: 1, volumes };
  writeStatus(out, { phase: "Succeeded", control: { action: "Stop", ...control } });
  console.log(`${RECORDS} records in ${files} files of ${SHARDS} shards`);
  time("--version", ["--version"], ".");
  time("get", ["get", out, urlOf(765_432)], "<h1>765432</h1>");
  time("captures of one host", ["captures", out, `host${765_432 % HOSTS}.test/`], urlOf(765_432));
} finally {
  rmSync(out, { recursive: true });
}
