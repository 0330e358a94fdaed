import type { ServerResponse } from "node:http";
import type { ServedShard } from "./served-shard.ts";

export function sendCaptures(_served: ServedShard, _query: URLSearchParams, _response: ServerResponse): Promise<void> {
  return Promise.reject(new Error("not written yet"));
}
