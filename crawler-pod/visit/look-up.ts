import { randomUUID } from "node:crypto";
import { arcForm } from "../archive/arc-format.ts";
import { digestOf } from "../archive/digest.ts";
import { gzipLevelOf, packRecord } from "../archive/record.ts";
import { dnsRecord, warcStyleOf } from "../archive/warc-format.ts";
import { dnsRecordText } from "../fetch/dns.ts";
import { freshFor, RECHECK_MS } from "../frontier/expiry.ts";
import { childOf } from "../uri/crawl-uri.ts";
import { Status } from "../uri/status-codes.ts";
import type { Visit } from "./visit.ts";

const ANSWERED = { status: Status.DnsSuccess, mediaType: "text/dns" };

/** Looks a host up, and archives the answer. */
export async function lookUp(visit: Visit): Promise<void> {
  const { resolver, provenance, rules } = visit.config;
  const { archive, logs, outcomes } = visit.stages;
  const { name, record } = visit.queue;
  const start = Date.now();
  const answer = await resolver.resolve(name);
  if (visit.abandoned.aborted) return;

  const timing = { start, end: Date.now() };
  const attempts = record.dnsAttempts ?? 0;
  const uri = { ...childOf(visit.uri, `dns:${name}`, "P"), attempts };
  const { subject, settings } = visit.termsFor(uri, "records" in answer ? ANSWERED : undefined);
  const { output, retry } = settings;
  visit.queue.save();
  delete record.dnsAttempts;
  delete record.backOff;
  if ("records" in answer) {
    const text = dnsRecordText(name, answer.records, start);
    const capture = {
      url: uri.url,
      address: answer.server,
      time: start,
      mediaType: ANSWERED.mediaType,
      id: randomUUID(),
    };
    const digest = digestOf(text);
    const formats = rules.timeGuard.batch(() => rules.passes(output.rules, subject)) ? output.formats : [];
    if (formats.includes("ARC"))
      archive.write(
        "ARC",
        { records: [packRecord(arcForm(capture, text.length), text, gzipLevelOf(output))] },
        output,
        provenance,
      );
    if (formats.includes("WARC"))
      archive.write("WARC", { records: [dnsRecord(capture, text, warcStyleOf(output))] }, output, provenance);
    const written = formats.some((format) => format !== "Mirror");
    const outcome = { ...ANSWERED, size: text.length, timing, digest, notes: written ? [] : ["unwritten"] };
    outcomes.finished(visit.queue, uri, outcome, visit.slot, text.length);
    outcomes.processed("fetch.dns", text.length);
    record.dns = { addresses: answer.records.map(({ address }) => address), ...freshFor(settings.fetch.dnsRefresh) };
    return;
  }

  const failure = { status: Status.DnsFailed, mediaType: "text/dns", timing, cause: answer.cause };
  logs.localError(uri, failure, visit.slot);
  if (attempts < retry.max) {
    record.dnsAttempts = attempts + 1;
    record.backOff = answer.cause;
    record.notBefore = timing.end + retry.delay;
    return;
  }
  outcomes.finished(visit.queue, uri, failure, visit.slot);
  // A resolver that is down is no reason to give up a host whose addresses are known.
  record.dns = { addresses: record.dns?.addresses ?? [], cause: answer.cause, ...freshFor(RECHECK_MS) };
}
