import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { gunzipSync, inflateRawSync } from "node:zlib";
import { expect } from "vitest";

// A reader of our files that shares no code with their writer.

function* gzipMembers(file) {
  for (let offset = 0; offset < file.length;) {
    const headerLength = file[offset + 3] & 4 ? 12 + file.readUInt16LE(offset + 10) : 10;
    const { engine } = inflateRawSync(file.subarray(offset + headerLength), { info: true });
    const end = offset + headerLength + engine.bytesWritten + 8;
    yield [gunzipSync(file.subarray(offset, end)), offset, end - offset];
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

/** The records of an ARC or a WARC after its header, each with its place in the file. */
export function readArc(path) {
  const file = readFileSync(path);
  const parse = /\.warc[.a-z]*$/.test(path) ? parseWarcRecord : parseRecord;
  const records = [];
  if (/\.gz(\.open)?$/.test(path)) {
    for (const [member, offset, length] of gzipMembers(file)) {
      records.push({ ...parse(member), offset, length });
      if (records.at(-1).end !== member.length) throw new Error(`a member of ${path} holds more than one record`);
    }
  } else {
    for (let offset = 0; offset < file.length; offset += records.at(-1).end) {
      const record = parse(file.subarray(offset));
      records.push({ ...record, offset, length: record.end });
    }
  }
  if (records[0].kind !== "warcinfo" && !records[0].url.startsWith("filedesc://"))
    throw new Error(`${path} has no header`);
  return records.slice(1);
}

const isCapture = ({ kind = "response" }) => ["response", "resource", "revisit"].includes(kind);

const isDownload = (record) => isCapture(record) && !record.url.startsWith("urn:");

/** Reads an archive, and checks that its index, if it has a closed one, is sorted and leads to each of its captures. */
function readIndexed(path) {
  const records = readArc(path);
  const index = path.replace(/(paths\/\w+\/)?w?arcs\/([^/]+)$/, "index/$2.cdxj");
  const lines = existsSync(index) ? readFileSync(index, "latin1").split("\n").slice(0, -1) : undefined;
  const listed = lines?.map((line) => {
    const { url, filename, offset, length } = JSON.parse(line.slice(line.indexOf(" {")));
    return `${line.split(" ")[1]} ${url} ${filename} ${offset} ${length}`;
  });
  const captures = records.filter((record) => isCapture(record) && !record.url.startsWith("dns:"));
  if (lines) {
    expect(lines).toEqual(lines.toSorted());
    expect(listed.sort()).toEqual(
      captures.map(({ date, url, offset, length }) => `${date} ${url} ${basename(path)} ${offset} ${length}`).sort(),
    );
  }
  return records.map((record) => ({ ...record, indexed: lines !== undefined }));
}

function parseWarcRecord(bytes) {
  const start = bytes.indexOf("\r\n\r\n") + 4;
  const [version, ...lines] = bytes.toString("latin1", 0, start - 4).split("\r\n");
  const fields = Object.fromEntries(lines.map((line) => line.replace(/^WARC-/, "").split(/: (.*)/, 2)));
  const end = start + Number(fields["Content-Length"]) + 4;
  const content = bytes.subarray(start, end - 4);
  if (!/^WARC\/1\.[01]$/.test(version) || bytes.toString("latin1", end - 4, end) !== "\r\n\r\n")
    throw new Error(`not a WARC record: ${lines}`);
  if (fields["Block-Digest"] !== sha1Label(content)) throw new Error(`the digest is wrong: ${lines}`);
  return {
    version,
    kind: fields.Type,
    url: fields["Target-URI"],
    date: fields.Date.replace(/\D/g, "").slice(0, 14),
    fields,
    content,
    end,
  };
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
  const links = (shard) => (existsSync(join(out, shard, "paths")) ? readdirSync(join(out, shard, "paths")) : []);
  const roots = shards.flatMap((shard) => [shard, ...links(shard).map((link) => `${shard}/paths/${link}`)]);
  const folders = roots.map((root) => join(out, root, folder)).filter(existsSync);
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
  const [arcs, warcs, indexes] = ["arcs", "warcs", "index"].map((folder) => filesIn(out, folder, /./));
  const warcRecords = warcs.flatMap(readIndexed);
  const log = readLog(out, "crawl.log").map(parseLogLine);
  const postUrls = new Set(log.filter(({ notes }) => notes.includes("post")).map(({ url }) => url));
  const downloads = warcRecords.filter(isDownload);
  const inArcs = arcs.flatMap(readIndexed);
  // An ARC cannot hold a POST.
  const posted = inArcs.length > 0 ? downloads.filter(({ url }) => postUrls.has(url)) : [];
  const formats = [[...inArcs, ...posted], downloads].filter((all) => all.length > 0);
  const [records = []] = formats;
  if (!open) expect([...arcs, ...warcs, ...indexes].filter((file) => file.endsWith(".open"))).toEqual([]);
  const logged = log
    .filter(({ status, notes }) => status > 0 && !notes.includes("unwritten"))
    .map(({ url, fetched }) => `${url} ${fetched.slice(0, 14)}`)
    .sort();
  for (const all of formats.length > 0 ? formats : [[]]) {
    expect(all.map(({ url, date }) => `${url} ${date}`).sort()).toEqual(mirrorOnly ? [] : logged);
    if (!open && indexes.length > 0)
      expect(all.filter(({ url, indexed }) => !indexed && !url.startsWith("dns:"))).toEqual([]);
  }
  return {
    arcs,
    warcs,
    indexes,
    records,
    warcRecords,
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
