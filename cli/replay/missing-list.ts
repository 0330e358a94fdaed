import type { IncomingMessage } from "node:http";
import type { BodyFault } from "../archive/capture-content.ts";

/** A page can ask for new URLs without end. */
const MAX_LISTED = 10_000;
const MAX_TEXT_LENGTH = 4096;

/** Something that a page asked for, and did not get whole. */
export interface Missing {
  url: string;
  cause:
    "notArchived" | "method" | "errorStatus" | "redirectLoop" | "substituted" | "otherBody" | "unreadable" | BodyFault;
  /** The cause in a few words. It and the URLs are crawled text. */
  reason: string;
  /** The page that asked, or its origin, if the browser told. */
  referrer?: string;
}

/** What Chromium asks for by itself, such as updates and icons. Unlike a page's requests, those accept nothing. */
function isBrowsersOwn(url: string, { headers }: IncomingMessage): boolean {
  const ofNoPage = headers["sec-fetch-site"] === "none" && headers["sec-fetch-mode"] !== "navigate";
  const isIcon = new URL(url).pathname === "/favicon.ico" && headers.accept?.startsWith("image/") === true;
  const isReport = headers["content-type"] === "application/csp-report";
  const acceptsNothing = headers.accept === undefined && headers.upgrade === undefined;
  return ofNoPage || isIcon || isReport || (acceptsNothing && /Chrom/.test(headers["user-agent"] ?? ""));
}

export class MissingList {
  readonly entries: Missing[] = [];
  /** More was missing than is listed. */
  overflowed = false;
  private readonly urls = new Set<string>();
  private readonly onMissing: ((missing: Missing) => void) | undefined;

  constructor(onMissing?: (missing: Missing) => void) {
    this.onMissing = onMissing;
  }

  add(whole: string, request: IncomingMessage, cause: Missing["cause"], reason: string): void {
    const url = whole.slice(0, MAX_TEXT_LENGTH);
    if (this.urls.has(url) || isBrowsersOwn(whole, request)) return;
    this.overflowed = this.urls.size >= MAX_LISTED;
    if (this.overflowed) return;
    const missing = { url, cause, reason, referrer: request.headers.referer?.slice(0, MAX_TEXT_LENGTH) };
    this.urls.add(url);
    this.entries.push(missing);
    this.onMissing?.(missing);
  }
}
