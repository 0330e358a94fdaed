import { createHash } from "node:crypto";
import { ChunkDecoder } from "../http/chunk-decoder.ts";
import type { Reply } from "../http/reply.ts";
import { readScratch } from "../storage/scratch-file.ts";
import { digestLabel, digestOf } from "./digest.ts";

/** A reply's body without its chunks' framing, but still in its content coding. */
export interface Payload {
  digest: string;
  size: number;
  /** Its start. */
  content: Buffer;
  /** Of the whole reply as it was received, if that was asked for. */
  blockDigest?: string;
}

/** Reads a reply once, and keeps up to `keepBytes` of its payload. */
export async function readPayload(
  { wire, headLength, chunked }: Pick<Reply, "wire" | "headLength" | "chunked">,
  keepBytes: number,
  withBlockDigest = false,
): Promise<Payload> {
  if (wire instanceof Uint8Array && !chunked) {
    const body = Buffer.from(wire.buffer, wire.byteOffset + headLength, wire.length - headLength);
    const blockDigest = withBlockDigest ? digestOf(wire) : undefined;
    return { digest: digestOf(body), size: body.length, content: body.subarray(0, keepBytes), blockDigest };
  }
  const payload = createHash("sha1");
  const block = withBlockDigest ? createHash("sha1") : undefined;
  const chunks = chunked ? new ChunkDecoder() : undefined;
  const kept = Buffer.allocUnsafe(Math.min(keepBytes, wire.length - headLength));
  let size = 0;
  let headLeft = headLength;

  const onContent = (content: Buffer): void => {
    payload.update(content);
    if (size < kept.length) content.copy(kept, size);
    size += content.length;
  };
  const observe = (bytes: Buffer): void => {
    block?.update(bytes);
    const body = bytes.subarray(headLeft);
    headLeft -= bytes.length - body.length;
    if (chunks) chunks.push(body, onContent);
    else onContent(body);
  };
  if (wire instanceof Uint8Array) observe(Buffer.from(wire.buffer, wire.byteOffset, wire.length));
  else for await (const bytes of readScratch(wire.file)) observe(bytes);
  return {
    digest: digestLabel(payload.digest()),
    size,
    content: kept.subarray(0, size),
    blockDigest: block && digestLabel(block.digest()),
  };
}
