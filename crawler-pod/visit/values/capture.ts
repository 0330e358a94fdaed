// What `process` gives and `record` takes: all that is to change in the crawl, as values.
import type { Settings } from "../../../crds/settings.ts";
import type { Format } from "../../archive/archive-writer.ts";
import type { LaneNumber, QueueHead } from "../../frontier/host/host-queue.ts";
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
  /** `down`: the URI has used up its retries as it would if the whole server were down. Unset if it shows neither. */
  server?: "up" | "down";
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
}

/** The URI ends with nothing to archive. There is no attempt if it was refused beforehand. */
export interface FailureCapture extends EndingUri {
  kind: "failure";
  attempt?: Attempt;
  outcome: Outcome;
}

/** The URI stays queued: for a `retry`, which counts towards retry.max, or a `repeat`, which does not. */
export interface RetryCapture extends QueueHead {
  kind: "retry" | "repeat";
  attempt: Attempt;
}

export type LookupResult =
  | {
      kind: "found";
      addresses: string[];
      refreshMs: number;
      records: { format: Format; bytes: Uint8Array }[];
      output: Settings["output"];
    }
  | { kind: "retry"; notBefore: number }
  | { kind: "failure" };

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
  result: LoginEnded | { kind: "retry" } | { kind: "interrupted" };
}

/** What has become of one URI in a visit. Only some kinds have something to archive. */
export type Capture =
  | ReplyCapture
  | FailureCapture
  | RetryCapture
  | LookupCapture
  | LoginCapture
  /** A user has cut the URI's visit off. */
  | ({ kind: "aborted" } & QueueHead)
  /** The URI's robots.txt is to be queued ahead of it. */
  | { kind: "robotsNeeded"; uri: CrawlUri }
  /** Its robots.txt has redirected to another host, and the answer has yet to come. */
  | { kind: "robotsAwaited"; uri: CrawlUri }
  /** The URI is a robots.txt that has already been fetched as a prerequisite. */
  | ({ kind: "robotsKnown"; answer: RobotsAnswer } & QueueHead);

export function endsUri({ kind }: Capture): boolean {
  return kind === "reply" || kind === "failure" || kind === "aborted" || kind === "robotsKnown";
}
