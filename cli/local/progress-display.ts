import { ARCHIVE_FOLDERS, MIRROR_FOLDER } from "../../crawler-pod/storage/layout.ts";
import { rootOf } from "../../crawler-pod/storage/output-paths.ts";
import { headlineOf, type JobStatus } from "../../crds/job-status.ts";
import { accountLines } from "../../crds/list-account.ts";
import type { ParkedHost } from "../../crds/results.ts";
import type { Settings } from "../../crds/settings.ts";
import { printable } from "../../crds/values/input-error.ts";

const LOG_INTERVAL_MS = 30_000;
const PARKED_INTERVAL_MS = 1000;
const PARKED_REMEMBERED = 10_000;

function count(number: number): string {
  return number.toLocaleString("en");
}

function parkedLine({ host, queued, since, cause, nextProbe, giveUpAt }: ParkedHost): string {
  return `${host} is parked since ${since} with ${count(queued)} queued: ${cause}. Next probe at ${nextProbe}, given up at ${giveUpAt}`;
}

export function progressLine(status: JobStatus): string {
  const { phase, progress, parked } = status;
  const headline = headlineOf(status);
  const note = headline && headline.reason !== "Crawling" ? ` | ${headline.message}` : "";
  if (!progress) return `${phase}${note}`;
  const { downloaded, queued, failed, size, rate, timeLeft } = progress;
  const left = timeLeft
    ? `, about ${timeLeft.text} to ${timeLeft.until === "Limit" ? "its limit" : "fetch the queued"}`
    : "";
  const hosts = parked ? `, ${count(parked.count)} ${parked.count === 1 ? "host" : "hosts"} parked` : "";
  const rendered = progress.rendered ? `${count(progress.rendered)} rendered, ` : "";
  return `${phase}: ${count(downloaded)} downloaded, ${rendered}${count(queued)} queued, ${count(failed)} failed${hosts}, ${size}, ${rate}${left}${note}`;
}

/** On a terminal, one line that is rewritten. Elsewhere a line now and then, and when the crawl begins to wait. */
export class ProgressDisplay {
  private readonly output: NodeJS.WriteStream;
  private readonly warned = new Set<string>();
  private lastLogged = Date.now();
  private lastReason = "";
  /** The parked hosts that have been told, and when the last was. */
  private parked = { hosts: new Set<string>(), time: 0 };

  constructor(output: NodeJS.WriteStream) {
    this.output = output;
  }

  show(status: JobStatus): void {
    for (const warning of status.warnings ?? []) {
      if (!this.warned.has(warning)) this.say(`warning: ${warning}`);
      this.warned.add(warning);
    }
    this.showParked(status.parked?.hosts ?? []);
    const line = printable(progressLine(status), 1000);
    const { reason = "", message = "" } = headlineOf(status) ?? {};
    const news =
      reason !== this.lastReason &&
      !["Starting", "Crawling", "Stopping", "Uploading"].includes(reason) &&
      !status.completionTime;
    this.lastReason = reason;
    if (this.output.isTTY) {
      // A terminal's line is too short for the cause of a wait.
      if (news) this.say(message);
      this.output.write(`\r\x1b[K${line.slice(0, (this.output.columns || 80) - 1)}`);
    } else if (news || Date.now() - this.lastLogged > LOG_INTERVAL_MS) {
      this.lastLogged = Date.now();
      this.say(line);
    }
  }

  /** Each is told once, and no more than one a second, since a broad crawl parks thousands. */
  private showParked(hosts: ParkedHost[]): void {
    const keyOf = ({ host, since }: ParkedHost): string => `${host} ${since}`;
    const next = hosts.find((host) => !this.parked.hosts.has(keyOf(host)));
    if (!next || Date.now() - this.parked.time < PARKED_INTERVAL_MS) return;
    this.say(parkedLine(next));
    if (this.parked.hosts.size >= PARKED_REMEMBERED) this.parked.hosts.clear();
    this.parked = { hosts: this.parked.hosts.add(keyOf(next)), time: Date.now() };
  }

  say(text: string): void {
    this.clear();
    this.output.write(`${printable(text, 2500)}\n`);
  }

  clear(): void {
    if (this.output.isTTY) this.output.write("\r\x1b[K");
  }
}

export function summaryRow(name: string, value: string): string {
  return `  ${name.padEnd(12)} ${value}`;
}

export function summary(
  headline: string,
  { progress, uploads, lists = [], warnings }: JobStatus,
  elapsed: string,
  folder: string,
  output: Settings["output"],
): string {
  const counts = progress
    ? [
        summaryRow("Downloaded", `${count(progress.downloaded)} (${progress.size}) in ${elapsed}`),
        ...(progress.rendered ? [summaryRow("Rendered", count(progress.rendered))] : []),
        summaryRow("Failed", count(progress.failed)),
        summaryRow(
          "Disregarded",
          `${count(progress.disregarded)} (robots.txt, the address guard, quotas, edits, traps or failing guesses)`,
        ),
        ...(progress.duplicates + progress.notModified
          ? [
              summaryRow(
                "Duplicates",
                `${count(progress.duplicates + progress.notModified)} (${progress.saved} not stored again)`,
              ),
            ]
          : []),
        ...(progress.queued ? [summaryRow("Queued", count(progress.queued))] : []),
      ]
    : [];
  const places = output.formats.flatMap((format) =>
    format === "Mirror"
      ? `${folder}/${MIRROR_FOLDER}`
      : output.paths.map((path) => `${folder}/${rootOf(path)}${ARCHIVE_FOLDERS[format]}`),
  );
  const uploaded = uploads
    ? [
        summaryRow(
          "Uploaded",
          `${count(uploads.files)} files to ${uploads.location}${uploads.pending ? `, ${uploads.pending} to go` : ""}`,
        ),
      ]
    : [];
  const read = lists
    .flatMap((list) => accountLines(list, warnings))
    .map((line, index) => summaryRow(index === 0 ? "Lists" : "", printable(line, 1000)));
  return [
    headline,
    ...counts,
    ...read,
    summaryRow("Archives", places.join(" ")),
    ...uploaded,
    summaryRow("Logs", `${folder}/logs`),
  ].join("\n");
}
