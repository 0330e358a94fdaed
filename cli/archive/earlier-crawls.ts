import { join } from "node:path";
import { sourceJobOf } from "../../crds/crawl-job.ts";
import { InputError } from "../../crds/values/input-error.ts";
import type { Job } from "../job/job.ts";
import { type ClusterOptions, withClusterJob, withFolderToRead, withJobToRead } from "../job/open-job.ts";
import type { JobIndex } from "./job-index.ts";

const MAX_CRAWLS = 1000;

export interface ChainOptions extends ClusterOptions {
  /** Jobs or folders that may hold originals, besides those that the job names. */
  with?: string[];
}

type Opening = (use: (job: Job) => Promise<void>) => Promise<void>;

/** A crawl that is yet to be opened. */
interface Link {
  name: string;
  open: Opening;
}

/** The crawls that may hold the originals of a job's revisits. Each is opened when a search gets to it. */
export class EarlierCrawls {
  private readonly notFound: string[] = [];
  /** The names of the crawls that are open. */
  private readonly names = new Set<string>();
  private readonly options: ChainOptions;
  private readonly indexOf: (job: Job) => JobIndex;
  private readonly opened: Promise<JobIndex | undefined>[] = [];
  private readonly sources = new Set<string>();
  private readonly links: Link[] = [];
  private readonly closing = Promise.withResolvers<void>();
  private readonly closed: Promise<unknown>[] = [];
  /** The jobs whose links have not been read. */
  private readonly unread: Job[];

  constructor(job: Job, options: ChainOptions, indexOf: (job: Job) => JobIndex) {
    this.options = options;
    this.indexOf = indexOf;
    this.sources.add(job.source);
    this.unread = [job];
  }

  /** Those that a job of the chain names, and that a search has not found. */
  get absent(): string[] {
    return [...new Set(this.notFound)].filter((name) => !this.names.has(name));
  }

  /** Opens those of `with`. A mistake in these is the user's, and is thrown. */
  async openNamed(): Promise<void> {
    for (const name of this.options.with ?? []) {
      const index = await this.open((use) => withJobToRead(name, this.options, use));
      if (index) this.opened.push(Promise.resolve(index));
    }
  }

  async *indexes(): AsyncGenerator<JobIndex> {
    for (let place = 0; place < MAX_CRAWLS; place++) {
      const opening = this.opened[place] ?? this.openNext();
      this.opened[place] = opening;
      const index = await opening.catch((error: unknown) => {
        // A later search tries again.
        if (this.opened[place] === opening) this.opened.length = place;
        throw error;
      });
      if (!index) return;
      yield index;
    }
  }

  async close(): Promise<void> {
    this.closing.resolve();
    await Promise.all(this.closed);
  }

  private async openNext(): Promise<JobIndex | undefined> {
    for (let [job] = this.unread; job; [job] = this.unread) {
      this.links.push(...(await this.linksOf(job)));
      this.unread.shift();
    }
    for (let [link] = this.links; link; [link] = this.links) {
      const { name } = link;
      const index = await this.open(link.open).catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
        this.notFound.push(name);
      });
      this.links.shift();
      if (index) return index;
    }
    return undefined;
  }

  /** A job that was restored from another has its history too. A deleted job has kept only its status. */
  private async linksOf(job: Job): Promise<Link[]> {
    const { spec, status } = await job.read();
    const names = new Set([spec.dedupAgainst, sourceJobOf(spec), status.control?.restore?.job]);
    const { folder } = job;
    return [...names].flatMap((name) => {
      if (!name || !/^[a-z\d][a-z\d-]*$/.test(name)) return [];
      const open: Opening = (use) =>
        folder ? withFolderToRead(join(folder, "..", name), use) : withClusterJob(name, this.options, use);
      return { name, open };
    });
  }

  /** Keeps the job open until `close`. Gives nothing for one that is open already. */
  private open(opening: Opening): Promise<JobIndex | undefined> {
    const { promise, resolve, reject } = Promise.withResolvers<JobIndex | undefined>();
    const use = async (job: Job): Promise<void> => {
      if (this.sources.has(job.source)) return resolve(undefined);
      this.sources.add(job.source);
      this.names.add(job.name);
      this.unread.push(job);
      const index = this.indexOf(job);
      resolve(index);
      await this.closing.promise;
      await index.close();
    };
    this.closed.push(opening(use).catch(reject));
    return promise;
  }
}
