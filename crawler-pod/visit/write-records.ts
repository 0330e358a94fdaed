import type { Settings } from "../../crds/settings.ts";
import { type Original, revisitRecord, warcStyleOf } from "../archive/warc-format.ts";
import { discard } from "../fetch/recording.ts";
import { type LastCapture, validatorsOf } from "../history/history.ts";
import type { Reply } from "../http/reply.ts";
import type { Records } from "../workers/pack-records.ts";
import type { ProcessedReply } from "../workers/process-reply.ts";
import type { Visit } from "./visit.ts";

/** What is known of a URL's earlier captures when it is fetched. */
export interface Past {
  last?: LastCapture;
  /** The request carried its validators. */
  asked: boolean;
}

/** Only a whole, successful download can stand for another. */
export function isComparable({ head, cut }: Reply): boolean {
  return (head.status === 200 || head.status === 226) && !cut;
}

export function isNotModified({ head }: Reply, { asked }: Past): boolean {
  return asked && head.status === 304;
}

/** The record that a reply is a revisit of, if any. */
function originalFor(
  visit: Visit,
  reply: Reply,
  { dedup }: Settings,
  { digest, size }: ProcessedReply,
  warc: NonNullable<Records["warc"]>,
  { last }: Past,
): Original | undefined {
  // The worker packs no reply that it knows to be its URL's last one again.
  if (!warc.reply) return last?.original;
  if (!dedup.digest || !isComparable(reply) || size < Math.max(1, dedup.minSize)) return undefined;
  return visit.stages.history.originalOf({ url: visit.uri.url, digest, size, chunked: reply.chunked });
}

function writeWarc(
  visit: Visit,
  reply: Reply,
  settings: Settings,
  work: ProcessedReply,
  { capture, indexKey, warc }: Records,
  past: Past,
): string[] {
  if (!warc) return [];
  const { archive, history, outcomes } = visit.stages;
  const { output } = settings;
  const { digest, size } = work;
  const original = originalFor(visit, reply, settings, work, warc, past);
  const notModified = isNotModified(reply, past);
  const revisit =
    original && revisitRecord(capture, original, notModified ? "notModified" : warc.head, warcStyleOf(output));
  const records = (revisit ? [revisit, warc.request] : [warc.reply, warc.request, warc.metadata]).filter(
    (record) => record !== undefined,
  );
  const status = notModified || reply.headLength === 0 ? 200 : reply.head.status;
  const entry = {
    ...capture,
    key: indexKey,
    status,
    digest: original?.digest ?? digest,
    ...(revisit && { mediaType: "warc/revisit" }),
  };
  archive.write("WARC", { records, entry }, output, visit.config.provenance);
  outcomes.processed(
    "output.WARC",
    records.reduce((sum, { length }) => sum + length, 0),
  );
  if (revisit && warc.reply) void discard(warc.reply).catch(() => undefined);

  if (isComparable(reply) && size > 0) {
    const { url, time, id, mediaType } = capture;
    const validators = work.linkless ? validatorsOf(reply.head) : undefined;
    history.note(
      url,
      { original: original ?? { url, time, id, digest, size, chunked: reply.chunked }, mediaType, validators },
      !original,
    );
  }
  if (!original) return [];
  outcomes.saved(visit.queue, notModified ? "notModified" : "duplicate", original.size);
  return [notModified ? "duplicate:server-not-modified" : "duplicate:digest"];
}

/** Stages a reply's records in each format. Gives annotations for its log line. */
export function writeRecords(
  visit: Visit,
  reply: Reply,
  settings: Settings,
  work: ProcessedReply,
  past: Past,
): string[] {
  const { records, digest } = work;
  if (!records) return ["unwritten"];
  const { archive, mirror, outcomes } = visit.stages;
  const entry = {
    ...records.capture,
    key: records.indexKey,
    status: reply.headLength === 0 ? 200 : reply.head.status,
    digest,
  };
  if (records.arc) archive.write("ARC", { records: [records.arc], entry }, settings.output, visit.config.provenance);
  if (records.mirror) mirror.write(visit.uri.url, records.mirror);
  if (records.arc) outcomes.processed("output.ARC", records.arc.length);
  if (records.mirror) outcomes.processed("output.Mirror", records.mirror.length);
  return writeWarc(visit, reply, settings, work, records, past);
}
