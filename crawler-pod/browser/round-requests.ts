import type { PageReply, PageRequest } from "../../crds/rendering.ts";
import { archivedReply, type ArchivedReply } from "../archive/archived-reply.ts";
import { ArchiveDamage, readRecords } from "../archive/read-records.ts";
import { headersSayNofollow } from "../extract/header-links.ts";
import { codingsToUndo } from "../http/content-coding.ts";
import { decodeStream } from "../http/decode-stream.ts";
import { headerList } from "../http/reply-head.ts";
import { type Answer, BEACON_BYTES } from "../renders/answers.ts";
import type { Asked, RenderTask } from "../renders/render-queue.ts";
import { type CrawlUri, isPlainGet, isPost, requestIdOf, urlOfRequest } from "../uri/crawl-uri.ts";
import { resolveLink } from "../uri/resolve-link.ts";
import { withoutFragment } from "../uri/routes.ts";
import { ChangingRequests } from "./changing-requests.ts";
import { BytesGone } from "./owners.ts";
import { isPreflight, preflightReply, replyFor } from "./page-replies.ts";
import { uriOf, whyUnsent } from "./page-requests.ts";
import type { RenderServices } from "./render-services.ts";
import { RequestLimits } from "./request-limits.ts";
import { RoundCookies } from "./round-cookies.ts";
import { fits, hasOwnHeaders, variantOf } from "./variants.ts";
import type { Standing } from "./wanted-requests.ts";

/** How long an owner keeps a question about a request that has not ended. */
const QUESTION_MS = 1000;

type Ended = Extract<Standing, { kind: "ended" }>;

/** What has become of one request. `cause` is set if the page got no reply. */
export interface Load {
  url: string;
  method: string;
  asked?: Asked;
  answer?: Answer;
  cause?: string;
  /** It is still queued, and the page has gone on without it. */
  pending?: true;
}

export type Served = PageReply & { body?: AsyncIterable<Buffer> };

/** The next pages in the tab need not ask for it. It is short, so that edits and revisits soon count. */
const KEPT_IN_TAB: Served["headers"][number] = ["cache-control", ["max-age=30"]];
const NO_REPLY: Served = { status: 0, headers: [] };
export const NOT_AT_HAND = "its body is not at hand";
const TOO_MANY = "the page asks for too much";

/** The page whose archived reply is opened for a task. */
export function documentOf({ uri, shownBy }: RenderTask): string {
  return shownBy ?? withoutFragment(uri.url);
}

/** Answers the requests of one round from what the crawl has, and has it fetch the rest. */
export class RoundRequests {
  /** By method and id, in the order in which they were asked for. */
  readonly loads = new Map<string, Load>();
  /** Those that wait for the fetcher, with the time from which they have. */
  readonly held = new Map<Asked, number>();
  readonly cookies = new RoundCookies();
  readonly limits: RequestLimits;
  nofollow = false;
  private readonly task: RenderTask;
  private readonly time: number;
  private readonly services: RenderServices;
  private readonly ended: AbortSignal;
  private readonly changing: ChangingRequests;
  private readonly ids = new Map<string, Promise<string | undefined>>();
  private readonly queued = new Set<string>();

  constructor(task: RenderTask, time: number, services: RenderServices, ended: AbortSignal) {
    this.task = task;
    this.time = time;
    this.services = services;
    this.ended = ended;
    this.limits = new RequestLimits(task);
    this.changing = new ChangingRequests(task, async (id) => {
      const standing = await services.owners.standing({ id }, 0);
      return standing.kind === "ended" && (standing.answer.size ?? 0) <= BEACON_BYTES;
    });
  }

  /** Rejects with OwnerAway, and once the round has ended. */
  async answer(request: PageRequest, body: Buffer): Promise<Served> {
    this.ended.throwIfAborted();
    if (!this.limits.mayAsk()) return NO_REPLY;
    if (isPreflight(request)) return preflightReply(request);
    const page = { ...this.task.uri, url: documentOf(this.task) };
    const ownCookies = this.cookies.setByScripts(request.headers.cookie?.split("; ") ?? []);
    const uri = whyUnsent(request, body) ?? uriOf(page, request, body, ownCookies);
    if (typeof uri === "string") return this.lack({ url: request.url.slice(0, 2000), method: request.method }, uri);

    const load: Load = { url: uri.url, method: isPost(uri) ? "POST" : "GET" };
    const rule = uri.url === page.url && !isPost(uri) ? undefined : this.whyOutOfScope(uri);
    if (rule !== undefined) return this.lack(load, `${rule} rejects it`);
    const isOwn = !isPost(uri) && hasOwnHeaders(uri);
    const id = await this.idFor(isOwn ? variantOf(uri) : uri);
    if (id === undefined) return this.lack(load, TOO_MANY);
    // One of an earlier round may stand in for it.
    load.url = urlOfRequest(id);
    if (isPost(uri)) return this.serve(request, load, { id }, id === requestIdOf(uri) ? uri : undefined);
    const get = { ...uri, url: load.url };
    const asked = isOwn && !(await this.mayTakePlain(get)) ? variantOf(get) : get;
    return this.serve(request, load, { id: requestIdOf(asked) }, asked);
  }

  /** Adds to its loads what the tab had kept from an earlier page. Rejects with OwnerAway. */
  async noteResources(urls: string[]): Promise<void> {
    const known = new Set(Array.from(this.loads.values(), ({ url }) => url));
    for (const text of urls) {
      const { url } = resolveLink(text);
      if (!url?.startsWith("http") || known.has(url)) continue;
      const standing = await this.services.owners.standing({ id: url }, 0);
      if (standing.kind === "ended") this.note({ url, method: "GET", asked: { id: url }, answer: standing.answer });
    }
  }

  /** For a GET with headers of its own. Its URL is not fetched without them for its sake. */
  private async mayTakePlain(uri: CrawlUri): Promise<boolean> {
    const { owners } = this.services;
    if ((await owners.standing({ id: requestIdOf(variantOf(uri)) }, 0)).kind !== "unknown") return false;
    const plain = await owners.standing({ id: uri.url }, 0);
    return plain.kind === "ended" && plain.answer.status > 0 && plain.answer.status < 300;
  }

  private async serve(request: PageRequest, bare: Load, asked: Asked, uri: CrawlUri | undefined): Promise<Served> {
    const load = { ...bare, asked: { id: asked.id } };
    const standing = await this.awaitEnding(asked, uri);
    if (typeof standing === "string")
      return this.lack({ ...load, asked, pending: standing !== TOO_MANY || undefined }, standing);
    const { answer } = standing;
    if (answer.status <= 0) return this.lack({ ...load, answer }, answer.cause ?? `status ${answer.status}`);
    const reply = await this.open(asked.id, standing);
    const isPlain = uri !== undefined && isPlainGet(uri);
    if (isPlain && (reply ? !fits(uri, reply.head, answer) : hasOwnHeaders(uri)))
      return this.serve(request, bare, { id: requestIdOf(variantOf(uri)) }, variantOf(uri));
    if (!reply) {
      if (!asked.again && load.method === "GET") return this.serve(request, bare, { ...asked, again: true }, uri);
      return this.lack({ ...load, answer }, NOT_AT_HAND);
    }
    this.note({ ...load, answer });
    const { head, payload, storedLength } = reply;
    const { agent } = this.services.rules.base.identity;
    if (asked.id === documentOf(this.task)) this.nofollow = headersSayNofollow(head, agent);
    const codings = codingsToUndo(headerList(head, "content-encoding")).toReversed();
    const body = this.bounded(decodeStream(payload, codings, storedLength, () => undefined));
    const cookies = this.cookies.toGive(load.url, standing.cookies);
    const { status, headers } = replyFor(request, head, answer, cookies);
    const isStatic = isPlain && uri.expects !== undefined && status === 200 && cookies.length === 0;
    return { status, headers: isStatic ? [...headers, KEPT_IN_TAB] : headers, body };
  }

  /** Gives the cause if the page is to go on without it. */
  private async awaitEnding(asked: Asked, uri: CrawlUri | undefined): Promise<Ended | string> {
    const { owners } = this.services;
    let standing = await owners.standing(asked, 0);
    this.ended.throwIfAborted();
    if (standing.kind === "ended") return standing;
    if (uri && !this.queue(asked, uri, standing.kind === "unknown")) return TOO_MANY;
    this.held.set(asked, Date.now());
    while (standing.kind !== "ended" && standing.kind !== "troubled" && !this.task.overdue) {
      standing = await owners.standing(asked, QUESTION_MS);
      this.ended.throwIfAborted();
    }
    this.held.delete(asked);
    return standing.kind === "ended" ? standing : "it has not been fetched yet";
  }

  /** Through the outbox, like any link, so that it is fetched whatever becomes of this round. */
  private queue({ id, again }: Asked, uri: CrawlUri, isNew: boolean): boolean {
    const { rules, record, renders } = this.services;
    if (this.queued.has(`${again} ${id}`)) return true;
    if (isNew && !again && !this.limits.mayAdd(uri)) return false;
    this.queued.add(`${again} ${id}`);
    renders.queue.save(this.task);
    const wanted = again ? { unarchived: again } : { foundBy: this.task.uri.url };
    record.deliver({ kind: "uri", uri: { ...uri, scoped: rules.revisedAt, wanted } });
    return true;
  }

  private async open(id: string, standing: Ended): Promise<ArchivedReply | undefined> {
    try {
      const next = await readRecords(this.services.owners.record(id, standing)).next();
      return !next.done && next.value.header.url === urlOfRequest(id) ? await archivedReply(next.value) : undefined;
    } catch (error) {
      if (error instanceof BytesGone || error instanceof ArchiveDamage) return undefined;
      throw error;
    }
  }

  private async *bounded(body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const bytes of body) {
      if (!this.limits.mayRead(bytes.length)) return;
      yield bytes;
    }
  }

  private idFor(uri: CrawlUri): Promise<string | undefined> {
    const own = requestIdOf(uri);
    const id =
      this.ids.get(own) ??
      (this.limits.mayQuery(uri) ? this.changing.idFor(uri, this.time) : Promise.resolve(undefined));
    this.ids.set(own, id);
    return id;
  }

  private whyOutOfScope(uri: CrawlUri): string | undefined {
    const { rules, record } = this.services;
    const { accept, name } = rules.timeGuard.batch(() => rules.inScope(uri));
    if (accept || uri.patch?.ignoreScope) return undefined;
    // A patch could not send it.
    if (!isPost(uri)) record.skipped.rejected(uri, name, false);
    return name;
  }

  private note(load: Load): void {
    this.loads.set(`${load.method} ${load.asked?.id ?? load.url}`, load);
  }

  private lack(load: Load, cause: string): Served {
    this.note({ ...load, cause });
    return NO_REPLY;
  }
}
