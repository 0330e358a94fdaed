import { constants, inflateSync } from "node:zlib";

/** What a zlib stream holds, also one that is cut short. Undefined if it is damaged or longer than `maxLength`. */
export function inflateLeniently(bytes: Buffer, maxLength: number): Buffer | undefined {
  try {
    return inflateSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: maxLength });
  } catch {
    return undefined;
  }
}
