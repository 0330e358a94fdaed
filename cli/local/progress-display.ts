import { ARCHIVE_FOLDERS, MIRROR_FOLDER } from "../../crawler-pod/storage/layout.ts";
import { rootOf } from "../../crawler-pod/storage/output-paths.ts";
import type { JobStatus } from "../../crds/job-status.ts";
import type { Settings } from "../../crds/settings.ts";
import { printable } from "../../crds/values/input-error.ts";

const LOG_INTERVAL_MS = 30_000;

function count(number: number): string {
  return number.toLocaleString("en");
}

export function progressLine({ phase, progress, conditions }: JobStatus): string {
  const ready = conditions?.find(({ type }) => type === "Ready");
  const note = ready && ready.reason !== "Crawling" ? ` | ${ready.message}` : "";
  if (!progress) return `${phase}${note}`;
  const { downloaded, queued, failed, size, rate } = progress;
  return `${phase}: ${count(downloaded)} downloaded, ${count(queued)} queued, ${count(failed)} failed, ${size}, ${rate}${note}`;
}

/** On a terminal, one line that is rewritten. Elsewhere a line now and then, and when the crawl begins to wait. */
export class ProgressDisplay {
  private readonly output: NodeJS.WriteStream;
  private readonly warned = new Set<string>();
  private lastLogged = Date.now();
  private lastReason = "";

  constructor(output: NodeJS.WriteStream) {
    this.output = output;
  }

  show(status: JobStatus): void {
    for (const warning of status.warnings ?? []) {
      if (!this.warned.has(warning)) this.say(`warning: ${warning}`);
      this.warned.add(warning);
    }
    const line = printable(progressLine(status), 1000);
    const reason = status.conditions?.[0]?.reason ?? "";
    const news =
      reason !== this.lastReason &&
      !["Starting", "Crawling", "Stopping", "Uploading"].includes(reason) &&
      !status.completionTime;
    this.lastReason = reason;
    if (this.output.isTTY) {
      // A terminal's line is too short for the cause of a wait.
      if (news) this.say(status.conditions?.[0]?.message ?? "");
      this.output.write(`\r\x1b[K${line.slice(0, (this.output.columns || 80) - 1)}`);
    } else if (news || Date.now() - this.lastLogged > LOG_INTERVAL_MS) {
      this.lastLogged = Date.now();
      this.say(line);
    }
  }

  say(text: string): void {
    this.clear();
    this.output.write(`${printable(text, 2500)}\n`);
  }

  clear(): void {
    if (this.output.isTTY) this.output.write("\r\x1b[K");
  }
}

export function summary(
  headline: string,
  { progress, uploads }: JobStatus,
  elapsed: string,
  folder: string,
  output: Settings["output"],
): string {
  const row = (name: string, value: string): string => `  ${name.padEnd(12)} ${value}`;
  const counts = progress
    ? [
        row("Downloaded", `${count(progress.downloaded)} (${progress.size}) in ${elapsed}`),
        row("Failed", count(progress.failed)),
        row("Disregarded", `${count(progress.disregarded)} (robots.txt, the address guard, quotas or edits)`),
        ...(progress.duplicates + progress.notModified
          ? [
              row(
                "Duplicates",
                `${count(progress.duplicates + progress.notModified)} (${progress.saved} not stored again)`,
              ),
            ]
          : []),
        ...(progress.queued ? [row("Queued", count(progress.queued))] : []),
      ]
    : [];
  const places = output.formats.flatMap((format) =>
    format === "Mirror"
      ? `${folder}/${MIRROR_FOLDER}`
      : output.paths.map((path) => `${folder}/${rootOf(path)}${ARCHIVE_FOLDERS[format]}`),
  );
  const uploaded = uploads
    ? [
        row(
          "Uploaded",
          `${count(uploads.files)} files to ${uploads.location}${uploads.pending ? `, ${uploads.pending} to go` : ""}`,
        ),
      ]
    : [];
  return [headline, ...counts, row("Archives", places.join(" ")), ...uploaded, row("Logs", `${folder}/logs`)].join(
    "\n",
  );
}
