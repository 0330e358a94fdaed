import type { Counters, Ending } from "./control.ts";
import type { Settings } from "./settings.ts";

export function limitReached(
  limits: Settings["limits"],
  done: Pick<Counters, "downloaded" | "bytes">,
  crawlingMs: number,
): Ending | undefined {
  if (limits.documents && done.downloaded >= limits.documents) return "DocumentLimit";
  if (limits.bytes && done.bytes >= limits.bytes) return "ByteLimit";
  if (limits.duration && crawlingMs >= limits.duration) return "TimeLimit";
  return undefined;
}
