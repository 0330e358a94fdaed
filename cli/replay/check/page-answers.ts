import { Readable } from "node:stream";
import type { Answerer } from "../../../browser-pod/tab-proxy.ts";
import { isPreflight, preflightReply, replyFor } from "../../../crawler-pod/browser/page-replies.ts";
import { uriOf, whyUnsent } from "../../../crawler-pod/browser/page-requests.ts";
import { hasOwnHeaders } from "../../../crawler-pod/browser/variants.ts";
import { headerValues } from "../../../crawler-pod/http/reply-head.ts";
import type { CrawlUri } from "../../../crawler-pod/uri/crawl-uri.ts";
import { patchEmbedSchema } from "../../../crds/patch.ts";
import type { PageRequest } from "../../../crds/rendering.ts";
import type { JobArchive } from "../../archive/job-archive.ts";
import { chooseAnswer } from "../choose-answer.ts";
import { withCallback } from "../jsonp.ts";
import type { Missing } from "../missing-list.ts";
import type { Lack } from "../../job/replay-lacks.ts";
import type { Page } from "./spread.ts";

/** A page can ask without end. */
const MAX_REQUESTS = 5000;
const MAX_LACKS = 1000;
const MAX_BYTES = 512 << 20;

/** The others are gaps in the logs already, or nothing that a fetch would mend. */
const NOTED: Missing["cause"][] = ["notArchived", "errorStatus", "substituted", "method"];

type Reply = Awaited<ReturnType<Answerer>>;

export interface Replayable {
  archive: JobArchive;
  /** The job has logins, so a page must not read from another site what it could then have a patch send on. */
  personal: boolean;
}

function empty(status: number, headers: Reply["headers"] = []): Reply {
  return { status, headers, body: Readable.from([]) };
}

/** Those that a server may answer by. A token would be there for all to read who can read the job. */
function headersOf(uri: CrawlUri): Lack["headers"] {
  const { Origin: origin, ...own } = uri.request?.headers ?? {};
  const chosen = hasOwnHeaders(uri) ? Object.entries(own).filter(([name]) => name !== "Authorization") : [];
  const all = origin === undefined ? chosen : [...chosen, ["Origin", origin]];
  return all.length > 0 ? patchEmbedSchema.shape.headers.safeParse(Object.fromEntries(all)).data : undefined;
}

/** Answers the requests of one page from the archive alone, and notes what that lacks. */
export class PageAnswers {
  /** By method and URL. */
  readonly lacks = new Map<string, Lack>();
  /** Why the archive could not be read for a request. */
  failure: unknown;
  private readonly from: Replayable;
  private readonly page: Page;
  private readonly time: number;
  private requests = 0;
  private bytes = 0;

  /** `time` is where the page's clock starts. */
  constructor(from: Replayable, page: Page, time: number) {
    this.from = from;
    this.page = page;
    this.time = time;
  }

  readonly answer: Answerer = async (request, body) => {
    if (++this.requests > MAX_REQUESTS) return empty(0);
    if (isPreflight(request)) return { ...empty(0), ...preflightReply(request) };
    const uri = whyUnsent(request, body) ?? uriOf(this.page, request, body, []);
    if (typeof uri === "string") return empty(0);
    return this.replyTo(request, uri, body).catch((error: unknown) => {
      this.failure ??= error;
      return empty(0);
    });
  };

  private async replyTo(request: PageRequest, uri: CrawlUri, body: Buffer): Promise<Reply> {
    const { archive, personal } = this.from;
    const { method, headers } = request;
    const posted = method === "POST" ? { contentType: headers["content-type"] ?? "", body } : undefined;
    // A worker has the real clock.
    const answer = await chooseAnswer(archive, uri.url, posted, { clocks: [this.time, Date.now()] }, headers.accept);
    if (answer.lack && NOTED.includes(answer.lack.cause)) this.note(uri, posted !== undefined);
    if (answer.kind === "none") return empty(0);
    if (answer.kind === "moved") return empty(307, [["location", [answer.location]]]);
    const content = withCallback(await archive.content(answer.capture), answer.capture.url, uri.url);
    const { head, status, mediaType } = content;
    const cookies = headerValues(head, "set-cookie").filter((line) => /^[ -~]*$/.test(line));
    const reply = replyFor(request, head, { status, mediaType, authorized: personal || undefined }, cookies);
    const bounded = Readable.from(this.bounded(content.body), { objectMode: false });
    return { ...reply, body: bounded.once("close", () => content.body.destroy()) };
  }

  private async *bounded(body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of body) {
      this.bytes += chunk.length;
      if (this.bytes > MAX_BYTES) return;
      yield chunk;
    }
  }

  private note(uri: CrawlUri, isPost: boolean): void {
    const { url } = uri;
    // A browser with windows asks for it by itself.
    if (this.lacks.size >= MAX_LACKS || url === new URL("/favicon.ico", this.page.url).href) return;
    this.lacks.set(`${isPost} ${url}`, isPost ? { url, post: true } : { url, headers: headersOf(uri) });
  }
}
