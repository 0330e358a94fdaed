import type { RecordHeader } from "../../crawler-pod/archive/read-records.ts";
import type { ReplyHead } from "../../crawler-pod/http/reply-head.ts";
import { InputError } from "../../crds/values/input-error.ts";
import { quoted } from "../../crds/values/seeds.ts";
import type { Job } from "../job/job.ts";
import { ArchiveFiles, type BucketAccess, FILE_MISSING } from "./archive-files.ts";
import { type Capture, isRedirect } from "./capture.ts";
import { type CaptureContent, contentOf, locationOf } from "./capture-content.ts";
import { type Choice, chooseCapture, type Wanted } from "./choose-capture.ts";
import { type ChainOptions, EarlierCrawls } from "./earlier-crawls.ts";
import { JobIndex } from "./job-index.ts";
import { type OpenRecord, openRecord } from "./open-record.ts";
import { isPageUrn } from "./page-urns.ts";
import { hasScheme } from "./url-prefix.ts";

/** The reason of the InputError for a revisit whose original is in none of the crawls at hand. */
export const NO_ORIGINAL = "NoOriginal";

/** A browser follows no more. */
const MAX_REDIRECTS = 20;

export interface ArchiveOptions extends ChainOptions, BucketAccess {
  /** Is told of slow ways and of damage, each thing once. The text may hold a terminal's control characters. */
  onNotice?: (text: string) => void;
}

/** A URL that a user has typed, as the crawl would have written it. */
export function typedUrl(text: string): string {
  const url = URL.parse(hasScheme(text.trim()) ? text : `http://${text.trim()}`);
  if (!url || !/^(https?|ftp):$/.test(url.protocol))
    throw new InputError(`${quoted(text)}: is not an http, https or ftp URL`);
  url.hash = "";
  url.username = "";
  url.password = "";
  url.hostname = url.hostname.replace(/\.$/, "");
  return url.href;
}

function typedUrn(text: string): string {
  return text.replace(/https?:.*/s, (page) => URL.parse(page)?.href ?? page);
}

/** What a job has archived, by URL. */
export class JobArchive {
  readonly job: Job;
  readonly index: JobIndex;
  private readonly earlier: EarlierCrawls;

  private constructor(job: Job, options: ArchiveOptions) {
    const told = new Set<string>();
    const onNotice = (text: string): void => {
      if (!told.has(text)) options.onNotice?.(text);
      told.add(text);
    };
    const indexOf = (one: Job): JobIndex => new JobIndex(new ArchiveFiles(one, options), onNotice);
    this.job = job;
    this.index = indexOf(job);
    this.earlier = new EarlierCrawls(job, options, indexOf);
  }

  /** It follows a running job. Closing it leaves the job open. */
  static async open(job: Job, options: ArchiveOptions = {}): Promise<JobArchive> {
    const archive = new JobArchive(job, options);
    await archive.earlier.openNamed().catch(async (error: unknown) => {
      await archive.close();
      throw error;
    });
    return archive;
  }

  /** The capture that stands for a URL. With `at`, in milliseconds, it is the one nearest to that time. */
  async find(text: string, at?: number, kind?: Wanted["kind"]): Promise<Choice | undefined> {
    const url = isPageUrn(text) ? typedUrn(text) : typedUrl(text);
    const wanted = { url, at, kind, anyScheme: !hasScheme(text.trim()) };
    const readLocation = async (capture: Capture): Promise<string | undefined> =>
      locationOf(await this.headOf(capture), capture.url);
    return chooseCapture(
      (await this.index.capturesLike(url)).filter(({ method }) => !method),
      wanted,
      readLocation,
    );
  }

  /** Whether a browser that follows this redirect would go round for ever. */
  async leadsInCircle(redirect: Capture, at?: number): Promise<boolean> {
    const trail = new Set<string>();
    let capture: Capture | undefined = redirect;
    while (capture && isRedirect(capture) && trail.size < MAX_REDIRECTS) {
      if (trail.has(capture.url)) return true;
      trail.add(capture.url);
      const location = locationOf(await this.headOf(capture), capture.url);
      capture = location && /^https?:/.test(location) ? (await this.find(location, at))?.capture : undefined;
    }
    return false;
  }

  record(capture: Capture): Promise<OpenRecord> {
    return openRecord(this.index.files, capture);
  }

  /** A revisit gets the body of its original. */
  async content(capture: Capture): Promise<CaptureContent> {
    const own = await this.record(capture);
    const reply = await own.reply();
    if (own.header.type !== "revisit") return contentOf(reply.head, reply, own.close);
    own.close();
    const original = await this.originalOf(capture, own.header);
    const stored = await original.reply();
    // A revisit after a 304 has no head of its own.
    return contentOf(own.header.isHttp ? reply.head : stored.head, stored, original.close);
  }

  /** This needs a revisit's original only if the revisit has no head. */
  async headOf(capture: Capture): Promise<ReplyHead> {
    const own = await this.record(capture);
    const { head } = await own.reply().finally(own.close);
    if (own.header.type !== "revisit" || own.header.isHttp) return head;
    const original = await this.originalOf(capture, own.header);
    return (await original.reply().finally(original.close)).head;
  }

  async close(): Promise<void> {
    await Promise.all([this.index.close(), this.earlier.close()]);
  }

  private async *indexes(): AsyncGenerator<JobIndex> {
    yield this.index;
    yield* this.earlier.indexes();
  }

  private async originalOf(revisit: Capture, { fields }: RecordHeader): Promise<OpenRecord> {
    const url = fields.get("warc-refers-to-target-uri") ?? revisit.url;
    const date = fields.get("warc-refers-to-date");
    const distance = ({ time }: Capture): number => Math.abs(Date.parse(time) - Date.parse(date ?? revisit.time));
    let lost = "";
    for await (const index of this.indexes()) {
      const [original] = (await index.capturesLike(url))
        .filter((capture) => !capture.revisit && capture.digest === revisit.digest)
        .sort((a, b) => distance(a) - distance(b));
      try {
        if (original) return await openRecord(index.files, original);
      } catch (error) {
        if (!(error instanceof InputError) || error.reason !== FILE_MISSING) throw error;
        lost = `In ${index.files.job.name}, ${error.message}`;
      }
    }
    const { absent } = this.earlier;
    const advice =
      absent.length > 0
        ? `It needs the crawl ${absent.join(" or ")}, which was not found: give its folder or job with --with`
        : "Give the crawl that has it with --with";
    throw new InputError(
      `${revisit.url}: is a revisit of ${url}${date ? ` as of ${date}` : ""}, which is not at hand. ${lost || advice}`,
      NO_ORIGINAL,
    );
  }
}

export async function withArchive<T>(
  job: Job,
  options: ArchiveOptions,
  use: (archive: JobArchive) => Promise<T>,
): Promise<T> {
  const archive = await JobArchive.open(job, options);
  return use(archive).finally(() => archive.close());
}
