import { Readable } from "node:stream";
import { z } from "zod";
import { indexKey } from "../../../crawler-pod/archive/cdxj.ts";
import { InputError } from "../../../crds/values/input-error.ts";
import type { Capture } from "../../archive/capture.ts";
import type { JobArchive } from "../../archive/job-archive.ts";
import { listCaptures, type Listing, listPages } from "../../archive/list-captures.ts";
import { sendDownload } from "./download.ts";
import { type JobRoutes, text, withInput } from "./route.ts";
import { sendScreenshot, withScreenshots } from "./screenshots.ts";

const PAGE_ROWS = 50;
/** Opened from the folder of downloads, these would run, and reach the live web. */
const ACTIVE_TYPE = /html|xml|script/;
const ACTIVE_NAME = /\.([sxm]?html?|mht|xht|svgz?|xml|xsl|m?js|hta)$/i;

export type ListedCapture = Capture & { title?: string; screenshot?: boolean };

export interface CaptureListing extends Listing {
  captures: ListedCapture[];
  notices: string[];
}

const listQuery = { search: text, from: text };
const captureQuery = { url: z.string(), shard: z.coerce.number(), filename: z.string(), offset: z.coerce.number() };
/** A POST's is not that of its URL. */
const keyQuery = { ...captureQuery, key: z.string().optional() };

/** It is looked up, so that a request cannot name any other range of a file. */
async function captureAt(
  { index }: JobArchive,
  { url, key, shard, filename, offset }: Pick<Capture, keyof typeof captureQuery> & { key?: string },
): Promise<Capture> {
  const isIt = (one: Capture): boolean =>
    one.url === url && one.shard === shard && one.filename === filename && one.offset === offset;
  for await (const page of URL.canParse(url) ? index.search({ prefix: key ?? `${indexKey(url)} ` }) : []) {
    const capture = page.find(isIt);
    if (capture) return capture;
  }
  throw new InputError(`${url}: there is no such capture`, "NotFound");
}

function fileNameOf({ url }: Capture): string {
  const { pathname, hostname } = new URL(url);
  return pathname.split("/").findLast(Boolean) ?? hostname;
}

export const ARCHIVE_ROUTES: JobRoutes = {
  "GET pages": withInput(listQuery, async (session, { search, from }): Promise<CaptureListing> => {
    const archive = await session.archive();
    const { captures, next } = await listPages(archive, { search, from: from || undefined, limit: PAGE_ROWS });
    const shown = await withScreenshots(archive, captures);
    const listed = captures.map((capture) => ({ ...capture, screenshot: shown.has(capture.url) || undefined }));
    return { captures: listed, next, notices: session.notices };
  }),
  "GET screenshot": withInput({ url: z.string() }, async (session, { url }, { response }) =>
    sendScreenshot(await session.archive(), url, response),
  ),
  "GET captures": withInput(listQuery, async (session, { search, from }): Promise<CaptureListing> => {
    const paging = { prefix: search, from: from || undefined, limit: PAGE_ROWS };
    return { ...(await listCaptures(await session.archive(), paging)), notices: session.notices };
  }),
  "GET body": withInput(keyQuery, async (session, query, call) => {
    const archive = await session.archive();
    const capture = await captureAt(archive, query);
    const { body, mediaType } = await archive.content(capture);
    const name = fileNameOf(capture);
    const isActive = ACTIVE_NAME.test(name) || (ACTIVE_TYPE.test(mediaType) && !mediaType.includes("officedocument"));
    await sendDownload(call, { name: isActive ? `${name}.txt` : name, bytes: body });
  }),
  "GET record": withInput(keyQuery, async (session, query, call) => {
    const archive = await session.archive();
    const capture = await captureAt(archive, query);
    const record = await archive.record(capture);
    const bytes = Readable.from(record.raw()).once("close", record.close);
    await sendDownload(call, { name: `${fileNameOf(capture)}.record.txt`, bytes });
  }),
  "GET replay": ({ replay }) => replay.view(),
  "POST replay": withInput({ url: text, at: z.iso.datetime().optional() }, ({ replay }, { url, at }) =>
    replay.show(url.trim() || undefined, at === undefined ? undefined : Date.parse(at)),
  ),
  "POST replay/close": ({ replay }) => replay.close(),
};
