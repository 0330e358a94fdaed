import { type Capture, isError } from "../archive/capture.ts";
import type { Choice } from "../archive/choose-capture.ts";
import { findBusted, findPost, type Times } from "../archive/find-request.ts";
import type { JobArchive } from "../archive/job-archive.ts";
import type { Posted } from "../archive/posted.ts";
import type { Missing } from "./missing-list.ts";

export type Shortfall = Pick<Missing, "cause" | "reason">;

/** What a request is given. With `lack` beside a capture, that is not quite what it has asked for. */
export type Answer =
  | { kind: "capture"; capture: Capture; lack?: Shortfall }
  | { kind: "moved"; location: string; lack?: Shortfall }
  | { kind: "none"; lack: Shortfall };

/** A page that was shown under another folder, as /docs/ under /docs, would look for its files in the wrong place. */
function needsOwnUrl(url: string, { capture }: Choice): boolean {
  const folderOf = (text: string): string => new URL(".", text).pathname;
  return !isError(capture) && capture.url.startsWith("http") && folderOf(url) !== folderOf(capture.url);
}

function shortfallOf({ capture, match }: Choice): Shortfall | undefined {
  if (isError(capture)) return { cause: "errorStatus", reason: `archived with status ${capture.status}` };
  if (match === "otherBody") return { cause: "otherBody", reason: "answered with a POST that had another body" };
  return match === "key" ? { cause: "substituted", reason: `answered with ${capture.url}` } : undefined;
}

/** For a GET, or with `posted` for a POST. Throws if the archive cannot be read. */
export async function chooseAnswer(
  archive: JobArchive,
  url: string,
  posted: Posted | undefined,
  times: Times,
  accept = "",
): Promise<Answer> {
  const { index } = archive;
  const choice = posted
    ? await findPost(index, url, posted, times)
    : ((await archive.find(url, times.at, accept.startsWith("text/html") ? "page" : "data")) ??
      (await findBusted(index, url, times)));
  if (!choice && posted) return { kind: "none", lack: { cause: "method", reason: "no POST to it is archived" } };
  if (!choice) return { kind: "none", lack: { cause: "notArchived", reason: "not archived" } };
  const { capture, circular } = choice;
  // A POST that redirects to its own URL leads on to a GET.
  if (!posted && (circular || (await archive.leadsInCircle(capture, times.at))))
    return {
      kind: "none",
      lack: { cause: "redirectLoop", reason: "archived only as a redirect that leads in a circle" },
    };
  const lack = shortfallOf(choice);
  return needsOwnUrl(url, choice) ? { kind: "moved", location: capture.url, lack } : { kind: "capture", capture, lack };
}
