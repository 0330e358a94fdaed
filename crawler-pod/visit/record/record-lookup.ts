import type { Host } from "../../frontier/host/host.ts";
import type { Logs } from "../../logs/logs.ts";
import type { LookupCapture } from "../values/capture.ts";
import type { ArchiveTargets } from "./write-records.ts";

type LookupTargets = Pick<ArchiveTargets, "archive" | "provenance" | "outcomes"> & { logs: Logs };

/** Keeps a host's addresses and archives the answer, or counts a failed lookup. */
export function recordLookup(
  { uri, outcome, result }: LookupCapture,
  host: Host,
  slot: number,
  { archive, provenance, outcomes, logs }: LookupTargets,
): void {
  host.rest.clearBackOff();
  switch (result.kind) {
    case "found":
      for (const { format, bytes } of result.records)
        archive.write(format, { records: [bytes] }, result.output, provenance);
      outcomes.finished(host, uri, outcome, slot, outcome.size);
      outcomes.processed("fetch.dns", outcome.size);
      host.addresses.learn(result.addresses, result.refreshMs);
      break;
    case "retry":
      logs.localError(uri, outcome, slot);
      host.addresses.countAttempt();
      host.rest.set({ notBefore: result.notBefore, backOff: outcome.cause });
      break;
    case "failure":
      logs.localError(uri, outcome, slot);
      outcomes.finished(host, uri, outcome, slot);
      host.addresses.giveUp(outcome.cause);
  }
}
