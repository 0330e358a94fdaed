import { createWriteStream } from "node:fs";
import { rename, rm } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { get as httpsGet } from "node:https";
import type { LookupFunction } from "node:net";
import { pipeline } from "node:stream/promises";
import { get as httpGet } from "../../crds/node-http.ts";
import { formatSize } from "../../crds/values/units.ts";
import type { ServiceGuard } from "../fetch/service-guard.ts";

const MAX_REDIRECTS = 5;
const MAX_SILENCE_MS = 30_000;

export interface Download {
  guard: ServiceGuard;
  lookup: LookupFunction;
  headers: Record<string, string>;
  maxBytes: number;
  /** The bytes that spec.storage.size leaves for it. */
  room: number;
  signal: AbortSignal;
}

async function open(url: string, download: Download, redirects = 0): Promise<IncomingMessage> {
  const { guard, lookup, headers, signal } = download;
  guard.checkUrl(url);
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const options = { lookup, autoSelectFamily: true, agent: false, headers, signal, timeout: MAX_SILENCE_MS };
    const request = (url.startsWith("https:") ? httpsGet : httpGet)(url, options, resolve);
    request.on("error", reject).on("timeout", () => request.destroy(new Error("the server fell silent")));
  });
  const {
    statusCode = 0,
    headers: { location },
  } = response;
  if (statusCode === 200) return response;
  response.destroy();
  if (!location || statusCode >= 400) throw new Error(`the server answered ${statusCode}`);
  if (redirects === MAX_REDIRECTS) throw new Error("it redirects too often");
  return open(new URL(location, url).href, download, redirects + 1);
}

/** The file is there whole or not at all. */
export async function downloadTo(file: string, url: string, download: Download): Promise<void> {
  const partial = `${file}.part`;
  async function* bounded(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let length = 0;
    for await (const chunk of chunks) {
      length += chunk.length;
      if (length > download.maxBytes) throw new Error(`it is longer than ${download.maxBytes} bytes`);
      if (length > download.room)
        throw new Error(
          `it is longer than the ${formatSize(download.room)} that spec.storage.size leaves above output.minFreeSpace`,
        );
      yield chunk;
    }
  }
  try {
    await pipeline(await open(url, download), bounded, createWriteStream(partial, { flush: true }));
    await rename(partial, file);
  } finally {
    await rm(partial, { force: true });
  }
}
