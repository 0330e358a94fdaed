import type { ArchiveWriter, RecordPlace } from "../../archive/archive-writer.ts";
import type { IndexEntry } from "../../archive/cdxj.ts";
import type { MirrorWriter } from "../../archive/mirror-writer.ts";
import type { Provenance } from "../../archive/record.ts";
import { type Original, revisitRecord, warcStyleOf } from "../../archive/warc-format.ts";
import { discard } from "../../fetch/recording.ts";
import { isAdded } from "../../frontier/added-uris.ts";
import type { Host } from "../../frontier/host/host.ts";
import { type History, validatorsOf } from "../../history/history.ts";
import type { OutcomeRecorder } from "../../reports/outcome-recorder.ts";
import type { Rulebook } from "../../rules/rulebook.ts";
import { type Bytes, isScratchFile } from "../../storage/appended-files.ts";
import { isPost, isVariant } from "../../uri/crawl-uri.ts";
import type { Records } from "../../workers/pack-records.ts";
import type { ReplyCapture } from "../values/capture.ts";
import { isComparable, isNotModified } from "../values/prior-capture.ts";

export interface ArchiveTargets {
  rules: Rulebook;
  archive: ArchiveWriter;
  mirror: MirrorWriter;
  provenance: Provenance;
  history: History;
  outcomes: OutcomeRecorder;
}

export interface Written {
  /** For its log line. */
  notes: string[];
  /** Of a record that holds its body. */
  place?: RecordPlace;
}

/** Appends a reply's records in each format. */
export function writeRecords(capture: ReplyCapture, host: Host, to: ArchiveTargets): Written {
  const { records } = capture.processed;
  if (!records) return { notes: ["unwritten"] };
  let place: RecordPlace | undefined;
  if (records.arc) {
    const batch = { records: [records.arc], entry: indexEntryOf(capture, records) };
    place = to.archive.write("ARC", batch, capture.settings.output, to.provenance);
    to.outcomes.processed("output.ARC", records.arc.length);
  }
  if (records.mirror) writeMirror(capture, records, records.mirror, to);
  if (!records.warc) return { notes: [], place };

  // Here and not in `process`, so that of two equal payloads in flight one becomes the other's revisit.
  const original = originalOf(capture, records.warc, to);
  const inWarc = writeWarc(capture, records, records.warc, original, to);
  noteInHistory(capture, records, original, to.history);
  if (!original) return { notes: [], place: inWarc };
  const notModified = isNotModified(capture.reply.head, capture.prior);
  to.outcomes.deduplicated(host, notModified ? "notModified" : "duplicate", original.size);
  return { notes: [notModified ? "duplicate:server-not-modified" : "duplicate:digest"], place };
}

type WarcRecords = NonNullable<Records["warc"]>;

function indexEntryOf({ reply, processed }: ReplyCapture, { facts, indexKey, requestBody }: Records): IndexEntry {
  const status = reply.headLength === 0 ? 200 : reply.head.status;
  return { ...facts, key: indexKey, status, digest: processed.digest, requestBody };
}

function writeMirror(
  { uri, reply, processed, settings }: ReplyCapture,
  { facts, notes }: Records,
  content: Bytes,
  { mirror, outcomes }: ArchiveTargets,
): void {
  const { upload } = settings.output;
  const taken = mirror.write({
    url: uri.url,
    content,
    time: facts.time,
    digest: processed.digest,
    whole: (isComparable(reply) || (reply.head.status === 203 && !reply.cut)) && !notes.includes("mirrorTrunc"),
    repeated: isAdded(uri) || (uri.revisit ?? uri.patch?.was) !== undefined,
    deleteLocal: Boolean(upload.bucket) && upload.deleteLocal,
  });
  if (taken) outcomes.processed("output.Mirror", content.length);
  else if (isScratchFile(content)) void discard(content).catch(() => undefined);
}

/** The record that a reply is a revisit of, if any. */
function originalOf(
  capture: ReplyCapture,
  warc: WarcRecords,
  { history, rules }: ArchiveTargets,
): Original | undefined {
  const { uri, reply, prior } = capture;
  const { dedup } = capture.settings;
  const { digest, size } = capture.processed;
  // The worker packs no reply that it knows to be its URL's last one again.
  if (!warc.reply) return prior.last?.original;
  if (isPost(uri) || !isComparable(reply) || size === 0) return undefined;
  const isCompared =
    (dedup.digest && size >= dedup.minSize) ||
    (rules.usesBrowser && history.isSameAsVariant(uri.url, digest, isVariant(uri)));
  if (!isCompared) return undefined;
  return history.originalOf({ url: uri.url, digest, size, chunked: reply.chunked });
}

function writeWarc(
  capture: ReplyCapture,
  packed: Records,
  warc: WarcRecords,
  original: Original | undefined,
  { archive, provenance, outcomes }: ArchiveTargets,
): RecordPlace {
  const { output } = capture.settings;
  const notModified = isNotModified(capture.reply.head, capture.prior);
  const entry = indexEntryOf(capture, packed);
  let parts = [warc.reply, warc.request, warc.metadata];
  if (notModified) entry.status = 200;
  if (original) {
    const revisit = revisitRecord(packed.facts, original, notModified ? "notModified" : warc.head, warcStyleOf(output));
    parts = [revisit, warc.request];
    entry.digest = original.digest;
    entry.mediaType = "warc/revisit";
    if (warc.reply) void discard(warc.reply).catch(() => undefined);
  }
  const records = parts.filter((part) => part !== undefined);
  const bytes = records.reduce((sum, { length }) => sum + length, 0);
  outcomes.processed("output.WARC", bytes);
  return archive.write("WARC", { records, entry }, output, provenance);
}

function noteInHistory(
  { uri, reply, processed: { digest, size, linkless } }: ReplyCapture,
  { facts: { url, time, id, mediaType } }: Records,
  original: Original | undefined,
  history: History,
): void {
  if (!isComparable(reply) || size === 0 || isPost(uri)) return;
  const own = { url, time, id, digest, size, chunked: reply.chunked };
  const variant = isVariant(uri) || undefined;
  const validators = linkless && !variant ? validatorsOf(reply.head) : undefined;
  history.note(url, { original: original ?? own, mediaType, validators, variant }, !original);
}
