import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { z } from "zod";
import type { Call } from "./route.ts";

const MAX_NAME_LENGTH = 200;

export interface Download {
  name: string;
  bytes: Readable;
  /** If it is known. The browser then shows a download that ends early as failed. */
  length?: number;
}

/** A browser shows no reason for a download that fails, so the page first asks with `check`. */
const checkSchema = z.object({ check: z.string() });

/** What is sent may be a site's own HTML. As an attachment of no type, it cannot run with the console's origin. */
export async function sendDownload({ input, response }: Call, { name, bytes, length }: Download): Promise<void> {
  if (checkSchema.safeParse(input).success) return void bytes.destroy();
  const safeName = name.replace(/[^\w.-]+/g, "_").slice(-MAX_NAME_LENGTH);
  response.writeHead(200, {
    "content-type": "application/octet-stream",
    "content-disposition": `attachment; filename="${safeName}"`,
    "content-security-policy": "default-src 'none'; frame-ancestors 'none'; sandbox",
    ...(length !== undefined && { "content-length": length }),
  });
  await pipeline(bytes, (pieces) => ofLength(pieces, length), response);
}

async function* ofLength(pieces: AsyncIterable<Buffer | string>, length?: number): AsyncGenerator<Buffer | string> {
  let sent = 0;
  for await (const piece of pieces) {
    sent += Buffer.byteLength(piece);
    if (length !== undefined && sent > length) break;
    yield piece;
  }
  if (length !== undefined && sent !== length) throw new Error(`the file does not have the ${length} bytes listed`);
}
