// The records that a render adds to the archive. Their names and the form of the first are Browsertrix's.
import { randomUUID } from "node:crypto";
import type { RenderResult } from "../../crds/rendering.ts";
import type { Settings } from "../../crds/settings.ts";
import { digestOf } from "../archive/digest.ts";
import { resourceRecord, warcStyleOf } from "../archive/warc-format.ts";
import type { ArchiveTargets } from "../visit/record/write-records.ts";
import type { Load } from "./round-requests.ts";

function pageInfo(url: string, time: number, loads: Load[]): Buffer {
  const entries = loads.map(({ url: own, method, answer, cause }) => {
    const status = cause === undefined ? answer?.status : 0;
    return [
      own,
      { status, mime: answer?.mediaType, method: method === "GET" ? undefined : method, error: cause },
    ] as const;
  });
  const info = { pageid: randomUUID(), url, ts: new Date(time).toISOString(), urls: Object.fromEntries(entries) };
  return Buffer.from(JSON.stringify(info));
}

/** `time` is that of the page's own capture, by which a replay finds them. */
export function writePageRecords(
  { url, time }: { url: string; time: number },
  { screenshot, text }: RenderResult,
  loads: Load[],
  output: Settings["output"],
  { archive, provenance, outcomes }: ArchiveTargets,
): void {
  const write = (name: string, mediaType: string, content: Buffer): void => {
    const facts = { url: `urn:${name}:${url}`, address: "", time, mediaType, id: randomUUID() };
    const record = resourceRecord(facts, content, warcStyleOf(output));
    const entry = { ...facts, key: facts.url, status: 200, digest: digestOf(content) };
    archive.write("WARC", { records: [record], entry }, output, provenance);
    outcomes.processed(`browser.${name}`, record.length);
  };
  write("pageinfo", "application/json", pageInfo(url, time, loads));
  if (screenshot) write("view", "image/jpeg", Buffer.from(screenshot, "base64"));
  if (text !== undefined) write("text", "text/plain", Buffer.from(text));
}
