import { printable } from "../../crds/values/input-error.ts";
import { captureTime } from "../archive/capture-time.ts";
import type { ArchiveOptions } from "../archive/job-archive.ts";
import type { Job } from "../job/job.ts";
import { type JobOptions, withJobToRead } from "../job/open-job.ts";
import { count, jsonOf, printLines } from "../output/print.ts";
import { installedBrowser } from "../../browser-pod/find-browser.ts";
import type { Missing } from "./missing-list.ts";
import { type Replay, startReplay } from "./start-replay.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];
const INTERRUPTED = 130;

export interface ReplayFlags extends JobOptions, ArchiveOptions {
  at?: string;
  browser?: string | false;
  browserArg?: string[];
  port?: number;
}

function tell(text: string): void {
  console.error(printable(text, 4500));
}

function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

function lineOf({ url, reason, referrer }: Missing): string {
  return printable(`missing: ${url} (${reason}${referrer ? `; asked for by ${referrer}` : ""})`, Infinity);
}

function introduce({ name }: Job, { url, proxy, flags }: Replay, ownBrowser: boolean): void {
  if (ownBrowser) {
    tell(`The archive of ${name} is served by the HTTP proxy at 127.0.0.1:${proxy.port}. To open it:`);
    const words = [installedBrowser() ?? "chromium", ...flags, url];
    console.error(`\n  ${words.map((word) => shellWord(printable(word, Infinity))).join(" ")}\n`);
    tell("A browser without these flags can reach the live web, and shows archived scripts your cookies.");
  } else {
    tell(`Replaying ${name} at ${url}`);
  }
  if (!proxy.isPrivate) tell(`warning: other users of this machine can read the archive at port ${proxy.port}`);
  tell(
    `What is missing is listed as it is asked for. ${ownBrowser ? "Ctrl-C" : "Closing the browser, or Ctrl-C,"} ends the replay.`,
  );
}

function summary(target: string, replay: Replay): string {
  const { served, overflowed } = replay.counts();
  const { length } = replay.missing;
  const answered = `Answered ${count(served)} ${served === 1 ? "request" : "requests"} from the archive.`;
  if (length === 0) return `${answered} Nothing was missing.`;
  const missing = `${overflowed ? "Over " : ""}${count(length)} ${length === 1 ? "URL was" : "URLs were"} missing`;
  return `${answered} ${missing}: \`trawl gaps ${target}\` says why, and \`trawl patch ${target} URL\` fetches one.`;
}

/** `trawl replay` */
export function replay(target: string, url: string | undefined, options: ReplayFlags): Promise<void> {
  const at = options.at === undefined ? undefined : captureTime(options.at);
  const onMissing = (missing: Missing): void =>
    void printLines([options.output === "json" ? jsonOf(missing) : lineOf(missing)]);
  return withJobToRead(target, options, async (job) => {
    const given = { ...options, url, at, browserArgs: options.browserArg, onMissing, onNotice: tell };
    // An exit ends the browser and removes its profile, which dying of the signal would not.
    let onSignal = (): void => process.exit(INTERRUPTED);
    for (const signal of SIGNALS) process.on(signal, () => onSignal());
    const started = await startReplay(job, given);
    const interrupted = new Promise<void>((resolve) => (onSignal = resolve));
    introduce(job, started, options.browser === false);
    await Promise.race([started.browserClosed, interrupted]).finally(() => started.close());
    tell(summary(target, started));
  });
}
