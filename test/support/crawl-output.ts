import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { gunzipSync, inflateRawSync } from "node:zlib";
import { expect } from "vitest";

// A reader of our files that shares no code with their writer.

function* gzipMembers(file) {
  for (let offset = 0; offset < file.length;) {
    const headerLength = file[offset + 3] & 4 ? 12 + file.readUInt16LE(offset + 10) : 10;
    const { engine } = inflateRawSync(file.subarray(offset + headerLength), { info: true });
    const end = offset + headerLength + engine.bytesWritten + 8;
    yield gunzipSync(file.subarray(offset, end));
    offset = end;
  }
}

function parseRecord(bytes) {
  const lineEnd = bytes.indexOf(10) + 1;
  const fields = bytes.toString("latin1", 0, lineEnd - 1).split(" ");
  if (fields.length !== 5 || !/^\d{14}$/.test(fields[2])) throw new Error(`not a record's line: ${fields}`);
  const [url, address, date, type, length] = fields;
  const end = lineEnd + Number(length) + 1;
  if (bytes[end - 1] !== 10) throw new Error(`the record of ${url} does not end where it says`);
  return { url, address, date, type, content: bytes.subarray(lineEnd, lineEnd + Number(length)), end };
}

export function readArc(path) {
  const file = readFileSync(path);
  const records = [];
  if (/\.gz(\.open)?$/.test(path)) {
    for (const member of gzipMembers(file)) {
      records.push(parseRecord(member));
      if (records.at(-1).end !== member.length) throw new Error(`a member of ${path} holds more than one record`);
    }
  } else {
    for (let offset = 0; offset < file.length; offset += records.at(-1).end)
      records.push(parseRecord(file.subarray(offset)));
  }
  if (!records[0].url.startsWith("filedesc://")) throw new Error(`${path} has no header`);
  return records.slice(1);
}

/** The body of a well-formed reply, without its chunks' framing. */
export function payloadOf({ content }) {
  const start = content.indexOf("\r\n\r\n") + 4;
  if (!/^transfer-encoding: chunked/im.test(content.toString("latin1", 0, start))) return content.subarray(start);
  const chunks = [];
  for (let at = start, size; (size = parseInt(content.toString("latin1", at, at + 16), 16)); at += size + 2) {
    at = content.indexOf(10, at) + 1;
    chunks.push(content.subarray(at, at + size));
  }
  return Buffer.concat(chunks);
}

export function sha1Label(bytes) {
  const bits = BigInt(`0x${createHash("sha1").update(bytes).digest("hex")}`)
    .toString(32)
    .padStart(32, "0");
  return `sha1:${bits.replace(/./g, (digit) => "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567"[parseInt(digit, 32)])}`;
}

function parseLogLine(line) {
  const fields = line.split(/ +/);
  if (fields.length !== 12) throw new Error(`not twelve fields: ${line}`);
  const [, status, size, url, hops, via, type, , fetched, digest, source, notes] = fields;
  return { status: Number(status), size: Number(size), url, hops, via, type, fetched, digest, source, notes };
}

function filesIn(out, folder, pattern) {
  const shards = readdirSync(out).filter((name) => name.startsWith("shard-"));
  const folders = shards.map((shard) => join(out, shard, folder)).filter(existsSync);
  return folders.flatMap((dir) =>
    readdirSync(dir)
      .filter((name) => pattern.test(name))
      .sort()
      .map((name) => join(dir, name)),
  );
}

export function readLog(out, name) {
  const files = existsSync(out) ? filesIn(out, "logs", new RegExp(`^${name}`)) : [];
  return files.flatMap((file) => readFileSync(file, "utf8").split("\n").slice(0, -1));
}

/** Reads what a crawl left, and checks that its archives are valid and agree with crawl.log. */
export function readCrawl(out, { open = false, mirrorOnly = false } = {}) {
  const arcs = filesIn(out, "arcs", /./);
  const records = arcs.flatMap(readArc);
  const log = readLog(out, "crawl.log").map(parseLogLine);
  if (!open) expect(arcs.filter((file) => file.endsWith(".open"))).toEqual([]);
  const logged = log
    .filter(({ status, notes }) => status > 0 && !notes.includes("unwritten"))
    .map(({ url, fetched }) => `${url} ${fetched.slice(0, 14)}`);
  expect(records.map(({ url, date }) => `${url} ${date}`).sort()).toEqual(mirrorOnly ? [] : logged.sort());
  return {
    arcs,
    records,
    log,
    urls: records.map(({ url }) => url).sort(),
    record: (url) => records.find((record) => record.url === url),
    line: (url) => log.find((line) => line.url === url),
  };
}

/** Every file below a folder, by its path there. */
export function readTree(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return Object.fromEntries(
    files.map(({ parentPath, name }) => [
      relative(folder, join(parentPath, name)),
      readFileSync(join(parentPath, name)),
    ]),
  );
}
