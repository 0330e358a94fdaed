import type { ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { InputError } from "../../crds/values/input-error.ts";
import { sendJson } from "../../kube/serve.ts";
import type { ByteRange } from "../storage/byte-range.ts";
import { archivePathOf } from "../storage/layout.ts";
import { openArchive } from "../storage/open-archive.ts";

export const BYTES_HEADERS = { "content-type": "application/octet-stream", "x-content-type-options": "nosniff" };

export function rangeIn(query: URLSearchParams): ByteRange {
  const [offset = "", length = ""] = ["offset", "length"].map((name) => query.get(name) ?? "");
  if (!/^\d{1,15}$/.test(offset) || !/^[1-9]\d{0,14}$/.test(length)) throw new InputError("that is no range of bytes");
  return { offset: Number(offset), length: Number(length) };
}

/** A range of the archive file that an index line names. It ends early where the file does. */
export async function sendRange(root: string, query: URLSearchParams, response: ServerResponse): Promise<void> {
  const path = archivePathOf(query.get("name") ?? "");
  if (!path) throw new InputError("that is no archive file's name");
  const { offset, length } = rangeIn(query);
  const handle = await openArchive(root, path);
  if (!handle) return sendJson(response, 410, { message: `there is no file ${path}` });
  response.writeHead(200, BYTES_HEADERS);
  await pipeline(handle.createReadStream({ start: offset, end: offset + length - 1 }), response);
}
