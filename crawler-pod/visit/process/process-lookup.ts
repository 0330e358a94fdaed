import { randomUUID } from "node:crypto";
import { arcForm } from "../../archive/arc-format.ts";
import { digestOf } from "../../archive/digest.ts";
import { gzipLevelOf, packRecord } from "../../archive/record.ts";
import { dnsRecord, warcStyleOf } from "../../archive/warc-format.ts";
import { dnsRecordText } from "../../fetch/dns.ts";
import type { Rulebook } from "../../rules/rulebook.ts";
import { childOf } from "../../uri/crawl-uri.ts";
import { Status } from "../../uri/status-codes.ts";
import type { LookupCapture, LookupResult } from "../values/capture.ts";
import type { FetchedLookup } from "../values/fetched.ts";
import { uriSettings } from "../values/uri-settings.ts";

const mediaType = "text/dns";

/** Packs a DNS answer for the archives, or decides whether a failed lookup is tried again. */
export function processLookup({ step, answer, timing }: FetchedLookup, rules: Rulebook): LookupCapture {
  const { host, attempts } = step;
  const uri = { ...childOf(step.uri, `dns:${host}`, "P"), attempts };
  if (answer.kind === "failure") {
    const { retry } = uriSettings(rules, uri).settings;
    const outcome = { status: Status.DnsFailed, mediaType, timing, cause: answer.cause };
    const result: LookupResult =
      attempts < retry.max ? { kind: "retry", notBefore: timing.end + retry.delay } : { kind: "failure" };
    return { kind: "lookup", host, uri, outcome, result };
  }

  const status = Status.DnsSuccess;
  const { subject, settings } = uriSettings(rules, uri, { status, mediaType });
  const { output } = settings;
  const text = dnsRecordText(host, answer.records, timing.start);
  const facts = { url: uri.url, address: answer.server, time: timing.start, mediaType, id: randomUUID() };
  const pack = {
    ARC: () => packRecord(arcForm(facts, text.length), text, gzipLevelOf(output)),
    WARC: () => dnsRecord(facts, text, warcStyleOf(output)),
  };
  const written = rules.timeGuard.batch(() => rules.passes(output.rules, subject));
  const formats = (["ARC", "WARC"] as const).filter((format) => written && output.formats.includes(format));
  const records = formats.map((format) => ({ format, bytes: pack[format]() }));

  const notes = records.length > 0 ? [] : ["unwritten"];
  const outcome = { status, mediaType, size: text.length, timing, digest: digestOf(text), notes };
  const addresses = answer.records.map(({ address }) => address);
  const result: LookupResult = { kind: "found", addresses, refreshMs: settings.fetch.dnsRefresh, records, output };
  return { kind: "lookup", host, uri, outcome, result };
}
