import type { ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { InputError, messageOf } from "../../crds/values/input-error.ts";

const KEEP_ALIVE_MS = 5000;

/**
 * A long answer is lines of these: pages, and then an `end` or an `error`, without which it was cut off.
 * Commands and pods of different releases exchange it, so it has no `kind`.
 */
export interface PageLine<T> {
  page?: T[];
  end?: number;
  error?: string;
  reason?: string;
}

/** `end` is where a later request can go on from. */
export async function sendPages<T>(response: ServerResponse, pages: AsyncIterable<T[]>, end = 0): Promise<void> {
  const lineOf = (line: PageLine<T>): string => `${JSON.stringify(line)}\n`;
  async function* lines(): AsyncGenerator<string> {
    let lastSent = Date.now();
    try {
      for await (const page of pages) {
        if (response.destroyed) return;
        if (page.length === 0 && Date.now() - lastSent < KEEP_ALIVE_MS) continue;
        lastSent = Date.now();
        yield lineOf({ page });
      }
      yield lineOf({ end });
    } catch (error) {
      yield lineOf({ error: messageOf(error), reason: error instanceof InputError ? error.reason : undefined });
    }
  }
  response.writeHead(200, { "content-type": "application/x-ndjson", "x-content-type-options": "nosniff" });
  // A reader may leave when it has seen enough.
  await pipeline(lines, response).catch(() => undefined);
}
