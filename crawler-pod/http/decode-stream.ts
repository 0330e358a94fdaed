import { pipeline, Readable } from "node:stream";
import { codingsToUndo, decodeContent, decoderFor } from "./content-coding.ts";

/** A body up to this size is decoded in one piece, which forgives more mistakes. */
const WHOLE_BYTES = 1 << 20;
const WHOLE_DECODED_BYTES = 8 << 20;
/** A body may decode to this much, or to a hundred times its size. More is a bomb, and is cut. */
const MIN_ALLOWANCE = 256 << 20;

/** Why a decoded body is not all that was sent: its coding is unknown or broken, or it is a bomb. */
export type DecodingFault = "undecodable" | "bomb";

/** Reads ahead until `enough`, or the end. `rest` is all that follows `start`. */
export async function readAhead(
  bytes: AsyncIterable<Buffer>,
  enough: (piece: Buffer, length: number) => boolean,
): Promise<{ start: Buffer; rest: AsyncIterable<Buffer>; ended: boolean }> {
  const pieces = bytes[Symbol.asyncIterator]();
  const held: Buffer[] = [];
  let length = 0;
  let next = await pieces.next();
  for (; !next.done; next = await pieces.next()) {
    held.push(next.value);
    length += next.value.length;
    if (enough(next.value, length)) break;
  }
  return { start: Buffer.concat(held), rest: { [Symbol.asyncIterator]: () => pieces }, ended: next.done === true };
}

async function* undo(
  coding: string,
  bytes: AsyncIterable<Buffer>,
  onFault: (fault: DecodingFault) => void,
): AsyncGenerator<Buffer> {
  const { start, rest, ended } = await readAhead(bytes, (_, length) => length > WHOLE_BYTES);
  const trial = await decodeContent(start, [coding], WHOLE_DECODED_BYTES);
  if (ended && trial.note !== "extractTrunc") {
    if (trial.note) onFault("undecodable");
    yield trial.bytes;
    return;
  }
  /** A failure to read is no fault of the coding. */
  let failure: Error | undefined;
  async function* whole(): AsyncGenerator<Buffer> {
    yield start;
    try {
      yield* rest;
    } catch (error) {
      failure = error as Error;
    }
  }
  const decoder = trial.bytes === start ? undefined : decoderFor(coding, start);
  try {
    if (!decoder) onFault("undecodable");
    yield* decoder ? pipeline(Readable.from(whole(), { objectMode: false }), decoder, () => undefined) : whole();
  } catch {
    onFault("undecodable");
  }
  if (failure) throw failure;
}

/** Undoes Content-Encoding as far as it can, in bounded memory. What cannot be decoded at all is given as it is. */
export async function* decodeStream(
  payload: AsyncIterable<Buffer>,
  codings: string[],
  payloadLength: number,
  onFault: (fault: DecodingFault) => void,
): AsyncGenerator<Buffer> {
  let bytes = payload;
  for (const coding of codingsToUndo(codings)) bytes = bounded(undo(coding, bytes, onFault));
  yield* bytes;

  // After each coding, since an outer one can be a bomb of bytes that the inner one turns into nothing.
  async function* bounded(decoded: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let room = Math.max(MIN_ALLOWANCE, 100 * payloadLength);
    for await (const piece of decoded) {
      yield piece.subarray(0, room);
      room -= piece.length;
      if (room < 0) return onFault("bomb");
    }
  }
}
