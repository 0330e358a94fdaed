// What `process` gives and `record` takes: all that is to change in the crawl, as values.
import type { Settings } from "../../../crds/settings.ts";
import type { Format } from "../../archive/archive-writer.ts";
import type { DueProbe } from "../../frontier/host/host-failures.ts";
import type { LaneNumber, QueueHead } from "../../frontier/host/host-queue.ts";
import type { Outage } from "../../frontier/own-network.ts";
import type { TransientFailure } from "../../frontier/retry.ts";
import type { Reply } from "../../http/reply.ts";
import type { Alert } from "../../limits/time-guard.ts";
import type { Outcome } from "../../logs/logs.ts";
import type { RobotsAnswer } from "../../robots/robots-cache.ts";
import type { CrawlUri } from "../../uri/crawl-uri.ts";
import type { Outlinks } from "../../workers/outlinks.ts";
import type { ProcessedReply } from "../../workers/process-reply.ts";
import type { PriorCapture } from "./prior-capture.ts";
import type { AlertChange, RequestEffects } from "./request-effects.ts";
import type { UriSettings } from "./uri-settings.ts";

/** The plugins that were asked before a request, and what they left. */
export interface PluginRun {
  names: string[];
  notes: string[];
  faults: Alert[];
}

/** One attempt to download a URI. */
export interface Attempt {
  plugins: PluginRun;
  /** Unset if a plugin skipped it. */
  request?: RequestEffects;
  /** A failure that may pass, for local-errors.log. */
  error?: Outcome;
  /** The host's own server has replied. A proxy's report that it cannot be reached does not count. */
  answered?: boolean;
}

/** A URI that is to end. `lane` is where it is first in its host's queue, and is unset if it was never queued. */
export interface EndingUri {
  uri: CrawlUri;
  lane?: LaneNumber;
}

/** The URI ends with a reply, whatever its status. */
export interface ReplyCapture extends EndingUri, UriSettings {
  kind: "reply";
  attempt: Attempt;
  /** Its bytes are gone: `processed` has them, packed. */
  reply: Reply;
  processed: ProcessedReply;
  prior: PriorCapture;
  /** For a browser, in a job that has one. */
  copy?: Buffer;
}

/** The URI ends with nothing to archive. There is no attempt if it was refused beforehand. */
export interface FailureCapture extends EndingUri {
  kind: "failure";
  attempt?: Attempt;
  outcome: Outcome;
}

/** The URI stays first in its queue: after a body that was `cutShort`, which counts as an attempt, or for a `repeat`, which does not. */
export interface RetryCapture extends QueueHead {
  kind: "cutShort" | "repeat";
  attempt: Attempt;
}

/** An attempt has failed in a way that may pass. The URI stays queued while it is found out whose trouble that is. */
export interface FailedCapture extends QueueHead {
  kind: "failed";
  attempt: Attempt;
  failure: TransientFailure;
  retry: Settings["retry"];
  /** For a robots.txt: its host is parked on it, or its retries are used up and its URIs are put aside. */
  robots?: "parks" | "usedUp";
  /** Its server may be waiting for news, so this says nothing of its host. */
  longPoll?: true;
}

export interface ProbeCapture {
  kind: "probe";
  /** The URI that waits for it, and its settings. */
  uri: CrawlUri;
  retry: Settings["retry"];
  due: DueProbe;
  attempt: Attempt;
  /** Unset if it has passed. */
  failure?: TransientFailure;
}

/** Our own network is down. Nothing counts against the URI or its host. */
export interface OutageCapture {
  kind: "outage";
  uri: CrawlUri;
  retry: Settings["retry"];
  outage: Outage;
  /** It was a lookup that met it. */
  lookup: boolean;
}

/** Trawl's own code has thrown during the URI's visit. */
export interface FaultCapture extends QueueHead {
  kind: "fault";
  error: unknown;
}

export type LookupResult =
  | {
      kind: "found";
      addresses: string[];
      refreshMs: number;
      /** It was the system that knew the name, and not the resolver. */
      local: boolean;
      records: { format: Format; bytes: Uint8Array }[];
      output: Settings["output"];
    }
  | { kind: "retry"; notBefore: number }
  /** The known addresses stay, since the host has not moved or since the lookup has failed. */
  | { kind: "same" | "keep" }
  /** The URIs that need it are put aside, or fail if it was for their last try. */
  | { kind: "failure"; lastTry?: true };

export interface LookupCapture {
  kind: "lookup";
  host: string;
  /** The dns: URI. */
  uri: CrawlUri;
  outcome: Outcome;
  result: LookupResult;
}

export interface LoginEnded {
  kind: "succeeded" | "failed";
  /** For crawl.log. No reply is archived, since a server may repeat the password in it. */
  lines: { uri: CrawlUri; outcome: Outcome; bytes: number }[];
  alert: AlertChange;
  /** Where a login that succeeded redirects to. */
  redirect?: { from: string; outlinks: Outlinks };
}

export interface LoginCapture {
  kind: "login";
  /** The URI that waits for it. */
  uri: CrawlUri;
  id: string;
  requests: RequestEffects[];
  result: LoginEnded | { kind: "retry"; failure: TransientFailure; retry: Settings["retry"] } | { kind: "interrupted" };
}

/** What has become of one URI in a visit. Only some kinds have something to archive. */
export type Capture =
  | ReplyCapture
  | FailureCapture
  | RetryCapture
  | FailedCapture
  | ProbeCapture
  | OutageCapture
  | FaultCapture
  | LookupCapture
  | LoginCapture
  /** A user has cut the URI's visit off. */
  | ({ kind: "aborted" } & QueueHead)
  /** A patch has queued it, and it is refused as it was before. That is in the log already. */
  | ({ kind: "refusedAgain"; outcome: Outcome } & QueueHead)
  /** A prerequisite of the URI has failed, and will be tried once more before the crawl ends. */
  | ({ kind: "putAside" } & QueueHead)
  /** The URI's robots.txt is to be queued ahead of it. */
  | { kind: "robotsNeeded"; uri: CrawlUri }
  /** Its robots.txt has redirected to another host, and the answer has yet to come. */
  | { kind: "robotsAwaited"; uri: CrawlUri }
  /** The URI is a robots.txt that has already been fetched as a prerequisite. */
  | ({ kind: "robotsKnown"; answer: RobotsAnswer } & QueueHead);

/** Whether the visited URI is sure to be first in its lane afterwards. */
export function leavesUriInPlace({ kind }: Capture): boolean {
  return kind === "repeat" || kind === "cutShort" || kind === "lookup" || kind === "login";
}

export function endsUri({ kind }: Capture): boolean {
  return ["reply", "failure", "aborted", "refusedAgain", "robotsKnown"].includes(kind);
}
