import type { TrapKind } from "../../crds/settings/traps.ts";
import { printable } from "../../crds/values/input-error.ts";
import { digits, isoTime } from "../archive/times.ts";
import type { Timing } from "../http/reply.ts";
import type { AppendedFiles } from "../storage/appended-files.ts";
import type { Committer } from "../storage/committer.ts";
import { LOG_FILES } from "../storage/layout.ts";
import { type CrawlUri, isPost, type PatchMark } from "../uri/crawl-uri.ts";
import { EmbedsLog } from "./embeds-log.ts";
import { PROGRESS_HEADER, type ProgressFigures, progressLine } from "./progress-line.ts";
import { RecoveryJournal } from "./recovery-journal.ts";

/** The annotations of what was sent as a page had asked for it in a browser. */
const BROWSER_NOTE = "browser";
export const POST_NOTE = "post";

/** How a URI ended. */
export interface Outcome {
  status: number;
  /** The length of the body, without the head and the chunks' framing. */
  size?: number;
  /** The fetch.maxLength that has cut it, which counts the framing too. */
  cutAt?: number;
  mediaType?: string;
  timing?: Timing;
  digest?: string;
  notes?: string[];
  /** Where a seed leads. */
  redirect?: string;
  /** Why it failed, for people. */
  cause?: string;
  /** What it was cut for. */
  trap?: TrapKind;
}

function patchNotes({ id, ignoreRobots, ignoreScope }: PatchMark): string[] {
  return [`patch:${id}`, ...(ignoreRobots ? ["ignoreRobots"] : []), ...(ignoreScope ? ["ignoreScope"] : [])];
}

/** A line in Heritrix 3's twelve fields. */
export function crawlLogLine(uri: CrawlUri, outcome: Outcome, slot: number, now: number): string {
  const { status, size, mediaType = "no-type", timing, digest, notes = [] } = outcome;
  const own = uri.request ? [...notes, isPost(uri) ? POST_NOTE : BROWSER_NOTE] : notes;
  const tried = uri.attempts ? [`${uri.attempts + 1}t`, ...own] : own;
  const annotations = uri.patch ? [...tried, ...patchNotes(uri.patch)] : tried;
  return `${[
    isoTime(now),
    String(status).padStart(5),
    String(size ?? "-").padStart(10),
    uri.url,
    uri.hops || "-",
    uri.via ?? "-",
    mediaType,
    `#${String(slot).padStart(3, "0")}`,
    timing ? `${digits(timing.start)}+${timing.end - timing.start}` : "-",
    digest ?? "-",
    uri.source ?? "-",
    annotations.join(",") || "-",
  ].join(" ")}\n`;
}

export class Logs {
  readonly journal = new RecoveryJournal();
  readonly embeds = new EmbedsLog();
  private readonly files: AppendedFiles;

  constructor(files: AppendedFiles, committer: Committer) {
    this.files = files;
    committer.onSeal(() => void this.flushGzipped());
  }

  finished(uri: CrawlUri, outcome: Outcome, slot: number): void {
    this.files.append(LOG_FILES.crawl, crawlLogLine(uri, outcome, slot, Date.now()));
  }

  /** A failed attempt, whether or not it will be repeated. */
  localError(uri: CrawlUri, outcome: Outcome, slot: number): void {
    const line = crawlLogLine(uri, outcome, slot, Date.now());
    this.files.append(LOG_FILES.localErrors, `${line} ${printable(outcome.cause ?? "")}\n`);
  }

  /** A fault of ours or of a plugin's, and not of a site. */
  runtimeError(about: string, cause: string): void {
    const lines = cause.split("\n", 20).map((line) => ` ${printable(line, 1000)}\n`);
    this.files.append(LOG_FILES.runtimeErrors, `${isoTime(Date.now())} ${about}\n${lines.join("")}`);
  }

  progress(figures: ProgressFigures): void {
    if (this.files.lengthOf(LOG_FILES.progress) === 0) this.files.append(LOG_FILES.progress, `${PROGRESS_HEADER}\n`);
    this.files.append(LOG_FILES.progress, `${progressLine(figures)}\n`);
  }

  /** Gives each log a suffix and starts it anew. Only in the turn in which a group is sealed. */
  rotate(suffix: string): void {
    this.flushGzipped();
    for (const log of Object.values(LOG_FILES))
      if (this.files.lengthOf(log) > 0) this.files.finish(log, `${log}.${suffix}`);
  }

  /** A line of text after the time. */
  note(log: "alerts" | "scope" | "revisions" | "imports" | "render", text: string): void {
    this.files.append(LOG_FILES[log], `${new Date().toISOString()} ${text}\n`);
  }

  /** A link that is no URL. */
  uriError(via: string, link: string, cause: string): void {
    this.files.append(LOG_FILES.uriErrors, `${new Date().toISOString()} ${via} "${cause}" ${printable(link)}\n`);
  }

  private flushGzipped(): void {
    for (const [log, path] of [
      [this.journal, LOG_FILES.recovery],
      [this.embeds, LOG_FILES.embeds],
    ] as const) {
      const member = log.take(this.files.lengthOf(path) === 0);
      if (member) this.files.append(path, member);
    }
  }
}
