import { finished } from "node:stream/promises";
import { InputError } from "../../../crds/values/input-error.ts";
import { isError } from "../../archive/capture.ts";
import type { JobArchive } from "../../archive/job-archive.ts";
import type { Job } from "../../job/job.ts";
import type { Missing } from "../../replay/missing-list.ts";
import { type Replay, type ReplayOptions, startReplay } from "../../replay/start-replay.ts";
import { failureOf } from "../jobs/failure.ts";

const SHOWN_MISSING = 200;
/** In place of advice that is for a terminal. */
const MESSAGES: Record<string, string> = {
  NoDisplay:
    "A replay opens a browser window on the machine that runs the console, and that machine has no display. " +
    "Run the console on your own computer, or export a WACZ and open it in ReplayWeb.page.",
  NoBrowser:
    "A replay needs Chromium, Chrome or Edge on the machine that runs the console, and none was found. " +
    "Install one, or export a WACZ and open it in ReplayWeb.page.",
};

export interface ReplayView {
  isOpen: boolean;
  /** The time that it shows the site at, if one was chosen. */
  at?: string;
  /** Unset until a replay has been opened. */
  served?: number;
  /** The newest few, newest first. */
  missing: Missing[];
  missingCount: number;
  overflowed: boolean;
  /** Why the browser has ended, if it has failed. */
  failure?: string;
}

function forCurator(error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  return new InputError(MESSAGES[error.reason] ?? error.message.replace(/\. (Use )?`trawl .*/, ""), error.reason);
}

/** A job's replay. What it has lacked stays listed when its browser is closed, until the next is opened. */
export class ReplayWindow {
  private readonly job: Job;
  private readonly options: ReplayOptions;
  private last: { replay: Replay; at?: number; isOpen: boolean; failure?: string } | undefined;
  private readonly mended = new Set<string>();
  private queue: Promise<unknown> = Promise.resolve();

  constructor(job: Job, options: ReplayOptions) {
    this.job = job;
    this.options = options;
  }

  view(): ReplayView {
    const { replay, at, isOpen = false, failure } = this.last ?? {};
    const missing = this.missing();
    return {
      isOpen,
      at: at === undefined ? undefined : new Date(at).toISOString(),
      overflowed: false,
      ...replay?.counts(),
      missing: missing.slice(-SHOWN_MISSING).reverse(),
      missingCount: missing.length,
      failure,
    };
  }

  /** Those that a patch could fetch. */
  patchable(): string[] {
    return this.missing().flatMap(({ url, cause }) => (cause === "method" || cause === "otherBody" ? [] : url));
  }

  /** In a new tab, if a browser is open that shows the same time. */
  show(url: string | undefined, at: number | undefined): Promise<void> {
    return this.inTurn(async () => {
      if (this.last?.isOpen && this.last.at === at && url !== undefined) return this.last.replay.open(url);
      await this.end();
      const opened = { replay: await startReplay(this.job, { ...this.options, url, at }), at, isOpen: true };
      const last: NonNullable<typeof this.last> = opened;
      this.last = last;
      this.mended.clear();
      void opened.replay.browserClosed
        .catch((error: unknown) => (last.failure = failureOf(forCurator(error)).message))
        .then(() => this.inTurn(async () => (this.last === last ? this.end() : undefined)))
        .catch(() => undefined);
    }).catch((error: unknown) => {
      throw forCurator(error);
    });
  }

  /** Takes those off the list that a patch has brought. */
  async recheck(archive: JobArchive): Promise<void> {
    for (const { url, cause } of this.missing()) {
      if (!["notArchived", "errorStatus", "substituted", "cut"].includes(cause)) continue;
      if (await isWhole(archive, url).catch(() => false)) this.mended.add(url);
    }
  }

  close(): Promise<void> {
    return this.inTurn(() => this.end());
  }

  private missing(): Missing[] {
    return this.last?.replay.missing.filter(({ url }) => !this.mended.has(url)) ?? [];
  }

  private async end(): Promise<void> {
    if (!this.last?.isOpen) return;
    this.last.isOpen = false;
    await this.last.replay.close();
  }

  /** So that two clicks cannot start two browsers. */
  private inTurn(step: () => Promise<void>): Promise<void> {
    const done = this.queue.then(step);
    this.queue = done.catch(() => undefined);
    return done;
  }
}

async function isWhole(archive: JobArchive, url: string): Promise<boolean> {
  const choice = await archive.find(url);
  if (choice?.match !== "exact" || isError(choice.capture)) return false;
  const content = await archive.content(choice.capture);
  await finished(content.body.resume());
  return content.faults().length === 0;
}
