import { printable } from "../../crds/values/input-error.ts";
import { formatSize } from "../../crds/values/units.ts";
import type { Capture } from "../archive/capture.ts";
import { type ArchiveOptions, withArchive } from "../archive/job-archive.ts";
import { capturesUnder } from "../archive/list-captures.ts";
import { hasScheme } from "../archive/url-prefix.ts";
import { type JobOptions, withJobToRead } from "../job/open-job.ts";
import { jsonOf, printLines } from "../output/print.ts";

export interface CapturesOptions extends JobOptions, ArchiveOptions {
  limit?: number;
}

/** The widths are fixed, so that the table can stream. */
function row(time: string, status: string, type: string, size: string, url: string): string {
  return `${time.padEnd(20)}   ${status.padEnd(6)}   ${type.padEnd(24)}   ${size.padStart(9)}   ${url}`;
}

function rowOf({ time, status, revisit, mediaType = "-", length, url, method }: Capture): string {
  const type = revisit ? "(revisit)" : printable(mediaType);
  return row(time, String(status), type, formatSize(length), printable(method ? `${url} (${method})` : url, Infinity));
}

/** `trawl captures` */
export function captures(target: string, prefix: string | undefined, options: CapturesOptions): Promise<void> {
  const json = options.output === "json";
  const onNotice = (text: string): void => console.error(printable(text));
  return withJobToRead(target, options, (job) =>
    withArchive(job, { ...options, onNotice }, async (archive) => {
      const { limit = Infinity } = options;
      let listed = 0;
      for await (const page of capturesUnder(archive, prefix)) {
        if (listed === 0 && !json) await printLines([row("TIME", "STATUS", "TYPE", "STORED", "URL")]);
        const shown = page.slice(0, limit - listed);
        await printLines(shown.map((capture) => (json ? jsonOf({ ...capture, key: undefined }) : rowOf(capture))));
        listed += shown.length;
        if (listed >= limit) return;
      }
      if (listed > 0) return;
      const hint = prefix && hasScheme(prefix) ? ". Leave out the scheme to look under every scheme, and www. too" : "";
      onNotice(
        prefix ? `No archived URL begins with ${prefix}${hint}` : `${job.name} has nothing in ARC or WARC files`,
      );
    }),
  );
}
