import type { Settings } from "../../crds/settings.ts";
import type { Bytes } from "../storage/appended-files.ts";
import type { ReplyHead } from "./reply-head.ts";

export interface Timing {
  start: number;
  end: number;
}

export type Limits = Pick<Settings["fetch"], "timeout" | "idleTimeout" | "maxLength">;

export interface Request {
  url: string;
  /** The addresses that may be connected to. */
  addresses: string[];
  limits: Limits;
  /** Gives the limits for the body, or nothing if the body is not wanted. */
  onHead?: (head: ReplyHead) => Limits | undefined;
  /** What the reply will be written as, which says how much room it needs. It is asked after the head. */
  formats: () => Settings["output"]["formats"];
}

export interface Reply {
  kind: "reply";
  head: ReplyHead;
  /** The head and the body as they were received. */
  wire: Bytes;
  headLength: number;
  chunked: boolean;
  address: string;
  timing: Timing;
  /** Why the body is not whole: our limits or rules, a server that fell silent, or one that hung up. */
  cut?: "lenTrunc" | "timeTrunc" | "midFetchAbort" | "stalled" | "disconnectTrunc";
  /** The HTTP request as it was sent, with any password in it. One character for each byte. */
  request?: string;
  /** Set if it came in frames. Then its head and its request are written as HTTP/1.1 would have had them. */
  protocol?: "h2";
  /** It came over HTTP/1.1 after HTTP/2 had brought no head. */
  http2Failed?: true;
  /** The body is the names in an FTP folder. */
  listing?: true;
}

export interface FetchFailure {
  kind: "failure";
  status: number;
  cause: string;
  timing: Timing;
  notes?: string[];
  /** Another attempt would end the same way. */
  final?: true;
  /** The proxy is at fault, or its settings, and not the site. */
  ofProxy?: true;
}

export type FetchResult = Reply | FetchFailure;

/** A failure before its times are known. */
export type FailureCause = Omit<FetchFailure, "kind" | "timing">;
