import { once } from "node:events";
import { readAhead } from "../../crawler-pod/http/decode-stream.ts";
import { charsetOf } from "../../crawler-pod/http/reply-head.ts";
import { InputError, printable } from "../../crds/values/input-error.ts";
import { type Capture, isError, isRedirect } from "../archive/capture.ts";
import { type BodyFault, locationOf } from "../archive/capture-content.ts";
import { captureTime } from "../archive/capture-time.ts";
import type { Choice } from "../archive/choose-capture.ts";
import { findPost } from "../archive/find-request.ts";
import { type ArchiveOptions, type JobArchive, typedUrl, withArchive } from "../archive/job-archive.ts";
import { isPageUrn } from "../archive/page-urns.ts";
import { withJobToRead } from "../job/open-job.ts";
// It ends the process quietly when a pipe's reader has left.
import "../output/print.ts";

export interface GetOptions extends ArchiveOptions {
  raw?: boolean;
  at?: string;
  post?: string;
}

const SNIFFED_BYTES = 1024;

const WARNINGS: Record<Exclude<BodyFault, "bomb">, string> = {
  cut: "the body was cut when it was crawled",
  undecodable: "the body's content coding is unknown or broken, and it was decoded only as far as possible",
};

function tell(text: string): void {
  console.error(printable(text, 4500));
}

function decoderOf(charset = "utf-8"): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(charset);
  } catch {
    return new TextDecoder();
  }
}

/** Text with its control characters escaped, but for tabs and the ends of lines. */
async function* forTerminal(bytes: AsyncIterable<Buffer>, charset?: string): AsyncGenerator<string> {
  const decoder = decoderOf(charset);
  const safe = (text: string): string =>
    text.replace(/\r(?=\n|$)/g, "").replace(/[^\n\t -~]+/g, (run) => printable(run, Infinity));
  const { start, rest } = await readAhead(bytes, (_, length) => length >= SNIFFED_BYTES);
  const opening = decoder.decode(start, { stream: true });
  if (opening.includes("\0")) throw new InputError("this is not text. Send it to a file or a pipe, as with > FILE");
  yield safe(opening);
  for await (const piece of rest) yield safe(decoder.decode(piece, { stream: true }));
  yield safe(decoder.decode());
}

async function write(bytes: AsyncIterable<Buffer>, charset?: string): Promise<void> {
  const { stdout } = process;
  let endsLine = true;
  for await (const piece of stdout.isTTY ? forTerminal(bytes, charset) : bytes) {
    if (typeof piece === "string" && piece) endsLine = piece.endsWith("\n");
    if (!stdout.write(piece)) await once(stdout, "drain");
  }
  if (!endsLine) stdout.write("\n");
}

async function printRecord(archive: JobArchive, capture: Capture): Promise<void> {
  const record = await archive.record(capture);
  await write(record.raw()).finally(record.close);
  if (capture.revisit) tell("This is a revisit record. Without --raw, the body of its original is printed");
}

async function printBody(archive: JobArchive, capture: Capture): Promise<void> {
  const content = await archive.content(capture);
  const { head, body, status } = content;
  await write(body, charsetOf(head)).finally(() => body.destroy());
  if (isError(content)) tell(`warning: this is an error page, archived with status ${status}`);
  if (isRedirect(content))
    tell(`warning: this is a redirect (${status}) to ${locationOf(head, capture.url) ?? "no valid URL"}`);
  for (const fault of content.faults()) if (fault !== "bomb") tell(`warning: ${WARNINGS[fault]}`);
  if (content.faults().includes("bomb"))
    throw new Error("the output was cut, since the body decodes to over 100 times its size. --raw prints it undecoded");
}

/** A POST is found by its body, whose type is told from its looks. */
function find(archive: JobArchive, url: string, post: string | undefined, at?: number): Promise<Choice | undefined> {
  if (post === undefined) return archive.find(url, at);
  const type = /^\s*[{[]/.test(post) || !post.includes("=") ? "text/plain" : "application/x-www-form-urlencoded";
  return findPost(archive.index, typedUrl(url), { contentType: type, body: Buffer.from(post) }, { at, clocks: [] });
}

/** `trawl get` */
export function get(target: string, url: string, options: GetOptions): Promise<void> {
  const at = options.at === undefined ? undefined : captureTime(options.at);
  return withJobToRead(target, options, (job) =>
    withArchive(job, { ...options, onNotice: tell }, async (archive) => {
      const { capture, match } = (await find(archive, url, options.post, at)) ?? {};
      if (!capture) {
        const asPost = options.post === undefined && !isPageUrn(url) && (await find(archive, url, ""));
        const advice = asPost ? " but as a POST, which --post BODY prints" : ". `trawl captures` lists what is";
        throw new InputError(`${url}: is not archived in ${job.name}${advice}`, "NotFound");
      }
      if (match !== "exact" && capture.method)
        tell(`warning: no POST with just that body is archived. This one has sent ${capture.requestBody}`);
      else if (match !== "exact")
        tell(`warning: ${url} itself is not archived, or only as a redirect. This is ${capture.url}`);
      if (at !== undefined) tell(`The nearest capture is of ${capture.time}`);
      await (options.raw ? printRecord(archive, capture) : printBody(archive, capture));
    }),
  );
}
