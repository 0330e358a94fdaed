import { InputError } from "../../crds/values/input-error.ts";
import { type ArchiveOptions, JobArchive, typedUrl } from "../archive/job-archive.ts";
import { listCaptures } from "../archive/list-captures.ts";
import type { Job } from "../job/job.ts";
import { answerRequest, type Replayed } from "./answer-request.ts";
import { newProfile } from "./browser-profile.ts";
import { BrowserWindows } from "./browser-windows.ts";
import { findBrowser } from "../../browser-pod/find-browser.ts";
import { type Missing, MissingList } from "./missing-list.ts";
import { START_URL } from "./pages.ts";
import { type Proxy, startProxy } from "./proxy.ts";
import { startUrls } from "./start-urls.ts";

export interface ReplayOptions extends ArchiveOptions {
  /** Unset, it is the only seed, or a page that lists the seeds. */
  url?: string;
  /** Captures nearest to this time are shown, in milliseconds. */
  at?: number;
  /** A command or a path. With false, none is started. */
  browser?: string | false;
  browserArgs?: string[];
  port?: number;
  /** Is called once for each URL. */
  onMissing?: (missing: Missing) => void;
}

export interface Replay {
  /** What was opened first. */
  url: string;
  proxy: Pick<Proxy, "port" | "isPrivate">;
  /** What a Chromium is started with, before the URL. */
  flags: string[];
  /** In the order in which it was asked for. It grows. */
  missing: readonly Missing[];
  counts(): { served: number; overflowed: boolean };
  /** Resolves when the browser has been closed, and rejects if it fails. */
  browserClosed: Promise<void>;
  /** Shows an archived URL in a new tab, or in a new window if the browser has been closed. */
  open(url: string): Promise<void>;
  /** Ends the browser and the proxy, and removes the profile. The job stays open. */
  close(): Promise<void>;
}

/** What the browser is given for a URL that a user has typed. */
async function pageFor({ archive, at }: Replayed, text: string): Promise<string> {
  const { name } = archive.job;
  if (typedUrl(text).startsWith("ftp:")) throw new InputError(`${text}: a browser cannot show FTP. Use \`trawl get\``);
  const choice = await archive.find(text, at);
  if (!choice)
    throw new InputError(`${text}: is not archived in ${name}. \`trawl captures\` lists what is`, "NotFound");
  const { url } = choice.capture;
  return (choice.match === "key" || !/^https?:\/\//.test(url) ? typedUrl(text) : url) + (/#.*/.exec(text)?.[0] ?? "");
}

async function firstPage({ archive }: Replayed): Promise<string> {
  if ((await listCaptures(archive, { limit: 1 })).captures.length === 0)
    throw new InputError(`${archive.job.name} has nothing in ARC or WARC files`, "NotFound");
  const [only, ...others] = (await startUrls(archive)).urls;
  return only !== undefined && others.length === 0 ? only : START_URL;
}

/** Serves a job's archive as a proxy, and opens it in a browser that can reach nothing else. */
export async function startReplay(job: Job, options: ReplayOptions = {}): Promise<Replay> {
  const { browser, browserArgs = [] } = options;
  const program = browser === false ? undefined : findBrowser(browser);
  const archive = await JobArchive.open(job, options);
  const cleanUp: (() => void | Promise<void>)[] = [() => archive.close()];
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> =>
    (closing ??= (async () => {
      for (const step of cleanUp.toReversed()) await step();
    })());

  try {
    const replayed: Replayed = { archive, at: options.at, missing: new MissingList(options.onMissing), served: 0 };
    const url = options.url === undefined ? await firstPage(replayed) : await pageFor(replayed, options.url);
    let requested = Promise.withResolvers<void>();
    const proxy = await startProxy(options.port ?? 0, (...asked) => {
      requested.resolve();
      requested = Promise.withResolvers();
      return answerRequest(replayed, ...asked);
    });
    cleanUp.push(() => proxy.close());
    const profile = await newProfile(proxy);
    cleanUp.push(() => profile.remove());
    const flags = [...profile.flags, ...browserArgs];
    const windows = new BrowserWindows(flags);
    cleanUp.push(() => windows.close());

    const show = (page: string): Promise<void> =>
      windows.show(program ?? findBrowser(undefined), page, requested.promise);
    if (program !== undefined) await show(url);
    return {
      url,
      proxy,
      flags,
      missing: replayed.missing.entries,
      counts: () => ({ served: replayed.served, overflowed: replayed.missing.overflowed }),
      browserClosed: windows.allClosed,
      open: async (text) => show(await pageFor(replayed, text)),
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
