import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { crc32, gunzipSync, inflateRawSync } from "node:zlib";
import { expect } from "vitest";
import { readArc, readTree, sha1Label } from "./crawl-output.ts";
import { scratch } from "./scratch.ts";

// Readers of our exports that share no code with their writers.

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");
const linesOf = (bytes) => bytes.toString().split("\n").slice(0, -1);

/** The files of a ZIP of under 4 GiB, by path. */
export function readZip(path) {
  const zip = readFileSync(path);
  const files = {};
  for (let at = zip.readUInt32LE(zip.length - 6); zip.readUInt32LE(at) === 0x02014b50;) {
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) => zip.readUInt16LE(at + field));
    const local = zip.readUInt32LE(at + 42);
    const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
    const stored = zip.subarray(start, start + zip.readUInt32LE(at + 20));
    const name = zip.toString("utf8", at + 46, at + 46 + nameLength);
    expect(files).not.toHaveProperty([name]);
    files[name] = zip.readUInt16LE(at + 10) === 0 ? stored : inflateRawSync(stored);
    expect(crc32(files[name])).toBe(zip.readUInt32LE(at + 16));
    at += 46 + nameLength + extraLength + commentLength;
  }
  return files;
}

/** Reads a WACZ, and checks its hashes and that each line of its index leads to its record. */
export function readWacz(path) {
  const { "datapackage.json": manifest, "datapackage-digest.json": digest, ...files } = readZip(path);
  expect(JSON.parse(digest).hash).toBe(`sha256:${sha256(manifest)}`);
  expect(JSON.parse(manifest).resources.map(({ path, hash, bytes }) => [path, hash, bytes])).toEqual(
    Object.entries(files).map(([path, bytes]) => [path, `sha256:${sha256(bytes)}`, bytes.length]),
  );
  const dir = scratch();
  const warcs = Object.keys(files).flatMap((name) => (name.startsWith("archive/") ? join(dir, basename(name)) : []));
  for (const warc of warcs) writeFileSync(warc, files[`archive/${basename(warc)}`]);
  const records = warcs.flatMap((warc) => readArc(warc).map((record) => ({ ...record, filename: basename(warc) })));
  const byPlace = new Map(records.map((record) => [`${record.filename} ${record.offset} ${record.length}`, record]));

  const lines = linesOf(gunzipSync(files["indexes/index.cdx.gz"]));
  expect(lines).toEqual(lines.toSorted());
  const index = lines.map((line) => JSON.parse(line.slice(line.indexOf(" {"))));
  expect(index.map(({ filename, offset, length }) => byPlace.get(`${filename} ${offset} ${length}`)?.url)).toEqual(
    index.map(({ url }) => url),
  );
  const [, ...pages] = linesOf(files["pages/pages.jsonl"]).map((line) => JSON.parse(line));
  const captures = records.filter(({ kind }) => ["response", "resource", "revisit"].includes(kind));
  return { files, warcs, captures, index, pages, urls: captures.map(({ url }) => url).sort() };
}

/** Reads a bag's folder or its files, and checks that it is valid as RFC 8493 defines that. */
export function readBag(bag) {
  const files = typeof bag === "string" ? readTree(bag) : bag;
  const listing = (paths) =>
    paths.map((path) => `${sha256(files[path])}  ${path.replace(/[%\r\n]/g, encodeURI)}`).sort();
  const payload = Object.keys(files).filter((path) => path.startsWith("data/"));
  const tags = Object.keys(files).filter((path) => !/^(data\/|tagmanifest-)/.test(path));
  expect(files["bagit.txt"].toString()).toBe("BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n");
  expect(linesOf(files["manifest-sha256.txt"]).sort()).toEqual(listing(payload));
  expect(linesOf(files["tagmanifest-sha256.txt"]).sort()).toEqual(listing(tags));
  const info = files["bag-info.txt"].toString();
  const bytes = payload.reduce((sum, path) => sum + files[path].length, 0);
  expect(info.match(/^Payload-Oxum: .*/gm)).toEqual([`Payload-Oxum: ${bytes}.${payload.length}`]);
  return { files, payload, info };
}

/** A folder with an ARC of one small page for each URL, and its crawl.log. It is much quicker to make than by crawling. */
export function fillerCrawl(urls) {
  const shard = join(scratch(), "filler/shard-0");
  const [date, body] = ["20260101000000", "filler"];
  const block = `HTTP/1.1 200 OK\r\nContent-Type: text/plain\r\n\r\n${body}`;
  const record = (url, content) => `${url} 127.0.0.1 ${date} text/plain ${content.length}\n${content}\n`;
  const digest = sha1Label(body);
  const line = (url) => `2026-01-01T00:00:00.000Z 200 6 ${url} L - text/plain #001 ${date}000+1 ${digest} - -\n`;
  for (const folder of ["arcs", "logs"]) mkdirSync(join(shard, folder), { recursive: true });
  const records = [record("filedesc://filler.arc", "1 1 InternetArchive\n"), ...urls.map((url) => record(url, block))];
  writeFileSync(join(shard, "arcs/filler.arc"), records.join(""));
  writeFileSync(join(shard, "logs/crawl.log"), urls.map(line).join(""));
  return dirname(shard);
}
