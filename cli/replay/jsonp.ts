import { Readable } from "node:stream";
import { readAhead } from "../../crawler-pod/http/decode-stream.ts";
import type { CaptureContent } from "../archive/capture-content.ts";

const CALLBACK = /[?&](?:callback|jsonp|jsoncallback|cb)=([\w$.]{1,100})(?=&|$)/i;
/** The call comes first, but for a comment or a test that the function is there. */
const OPENING_BYTES = 512;

/** A JSONP reply calls the function that its URL has named, and a page may make that name of its clock. */
export function withCallback(content: CaptureContent, archivedUrl: string, askedUrl: string): CaptureContent {
  const [old, wanted] = [archivedUrl, askedUrl].map((url) => CALLBACK.exec(url)?.[1]);
  if (old === undefined || wanted === undefined || old === wanted) return content;
  const renamed = async function* (): AsyncGenerator<Buffer> {
    const { start, rest } = await readAhead(content.body, (_, length) => length >= OPENING_BYTES);
    yield Buffer.from(start.toString("latin1").split(old).join(wanted), "latin1");
    yield* rest;
  };
  const body = Readable.from(renamed(), { objectMode: false }).once("close", () => content.body.destroy());
  return { ...content, body, length: undefined };
}
