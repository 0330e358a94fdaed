import { hash } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readFile, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { addContent, atSource, type CrawlPlan, isStreamed, requireSeed } from "../../crds/crawl-plan.ts";
import type { ListAccount } from "../../crds/list-account.ts";
import { ListReader } from "../../crds/list-reader.ts";
import { settingsSchema } from "../../crds/settings.ts";
import { MAX_LIST_BYTES } from "../../crds/text.ts";
import { InputError, messageOf, printable } from "../../crds/values/input-error.ts";
import type { SourceUse } from "../../crds/values/sources.ts";
import { sourceName } from "../../crds/values/source-name.ts";
import { HostResolver } from "../fetch/dns.ts";
import { ServiceGuard, serviceNetworksOf } from "../fetch/service-guard.ts";
import { userAgentOf } from "../http/request-headers.ts";
import type { QueryLimit } from "../limits/query-limit.ts";
import { isOutOfSpace } from "../storage/disk-watch.ts";
import { SOURCES_FOLDER } from "../storage/layout.ts";
import { checkStart } from "./check-start.ts";
import { downloadTo } from "./download.ts";
import { journalFiles } from "./journal-files.ts";

export const SOURCE_UNAVAILABLE = "SourceUnavailable";

const DOWNLOAD_MS = { list: 10 * 60_000, streamed: 6 * 3_600_000 };
const MAX_STREAMED_BYTES = 2 ** 40;

/** A journal or an index, and where it is on this machine. */
export interface Streamed {
  use: SourceUse;
  /** More than one for a journal in several parts. */
  files: string[];
}

export interface WholePlan {
  /** With its lists. */
  plan: CrawlPlan;
  streamed: Streamed[];
  warnings: string[];
  lists: ListAccount[];
}

/** What the shard brings to the reading of its sources. */
export interface SourceServices {
  /** Its folder. */
  root: string;
  /** Tells the journals and indexes that it has imported before. */
  isDone: (id: string) => boolean;
  /** The bytes that spec.storage.size leaves. */
  room: () => Promise<number>;
  queryLimit: QueryLimit;
  closing: AbortSignal;
}

/** Names a source for as long as it holds the same. */
export function sourceId({ source }: SourceUse, plan: CrawlPlan): string {
  return hash(
    "sha256",
    sourceName(source) + (source.configMapKeyRef ? String(plan.contents[sourceName(source)]) : ""),
  ).slice(0, 24);
}

/** A download is kept, so that a restart needs the server no more and reads the same list. */
async function fileOf(use: SourceUse, plan: CrawlPlan, services: SourceServices): Promise<string> {
  const { root, room, queryLimit, closing } = services;
  const { source } = use;
  if (source.file) return source.file;
  const file = join(root, SOURCES_FOLDER, sourceId(use, plan));
  if (source.url && existsSync(file)) return file;
  await mkdir(join(root, SOURCES_FOLDER), { recursive: true });
  if (!source.url) {
    await writeFile(file, plan.contents[sourceName(source)]?.[0] ?? "", "base64");
    return file;
  }
  const { fetch, identity, output } = settingsSchema.parse(plan.settings);
  const guard = new ServiceGuard(serviceNetworksOf(plan), plan.deniedNetworks);
  guard.checkResolvers(fetch.dnsServers);
  await downloadTo(file, source.url, {
    guard,
    lookup: guard.lookup(new HostResolver(fetch.dnsServers, fetch.idleTimeout, queryLimit)),
    headers: { "user-agent": userAgentOf(identity) },
    maxBytes: isStreamed(use) ? MAX_STREAMED_BYTES : MAX_LIST_BYTES,
    room: Math.max(0, (await room()) - output.minFreeSpace),
    signal: AbortSignal.any([closing, AbortSignal.timeout(DOWNLOAD_MS[isStreamed(use) ? "streamed" : "list"])]),
  });
  return file;
}

async function streamedOf(use: SourceUse, file: string, uses: SourceUse[]): Promise<Streamed> {
  const isJournal = use.content === "journal";
  const files = isJournal && use.source.file ? await journalFiles(file) : [file];
  // The newest part is empty just after a checkpoint, and may be listed with the others.
  const mayBeEmpty = isJournal && uses.filter(({ content }) => content === "journal").length > 1;
  await checkStart(use, files, mayBeEmpty);
  return { use, files };
}

/** Reads the sources that only a shard can reach. */
export async function completePlan(given: CrawlPlan, services: SourceServices): Promise<WholePlan> {
  const { unread = [], ...rest } = given;
  const plan = { ...rest, contents: { ...rest.contents } };
  const lists = new ListReader();
  const streamed: Streamed[] = [];
  for (const use of unread.filter((one) => !isStreamed(one) || !services.isDone(sourceId(one, given)))) {
    let file = "";
    try {
      file = await fileOf(use, plan, services);
      if (isStreamed(use)) streamed.push(await streamedOf(use, file, unread));
      else if ((await stat(file)).size > MAX_LIST_BYTES)
        throw new InputError(`${sourceName(use.source)} is larger than 256Mi`);
      else addContent(plan, use, await readFile(file), lists);
    } catch (error) {
      if (isOutOfSpace(error)) throw error;
      // So that it is downloaded again once it has been mended.
      if (use.source.url && file) await rm(file, { force: true });
      const cause =
        (error as NodeJS.ErrnoException).code === "ENOENT" ? "there is no such file" : printable(messageOf(error));
      throw atSource(
        use,
        error instanceof InputError
          ? error
          : new InputError(`cannot get ${sourceName(use.source)}: ${cause}`, SOURCE_UNAVAILABLE),
      );
    }
  }
  if (unread.length > 0) requireSeed(plan, lists);
  return { plan, streamed, warnings: lists.warnings, lists: lists.accounts };
}
