// What a shard and a browser say to each other. The shard connects, and then serves HTTP/2 on that connection, so a
// browser opens no connection of its own. One connection is one render, which the shard ends by closing it.
import { z } from "zod";

export const BROWSER_PORT = 8081;

export const RENDER_PATHS = {
  /** Asked for when a tab is free. Gives a RenderOrder. */
  order: "/order",
  /** A request of the page: a PageRequest in HEAD_HEADER, and its body. The reply has a PageReply there. */
  request: "/request",
  /** Takes a RenderResult. */
  result: "/result",
  /** In place of all those: takes the text of why there is no browser. */
  failure: "/failure",
};

export const HEAD_HEADER = "trawl-head";
/** Of a page's request. A longer one is not sent. */
export const MAX_BODY_BYTES = 64 << 10;
export const MAX_RESOURCES = 2000;
export const MAX_RESULT_BYTES = 48 << 20;

export const renderOrderSchema = z.object({
  /** With the fragment, for a `#/` route. */
  url: z.string(),
  /** A history route, which the page is sent to once it has loaded. */
  route: z.string().optional(),
  /** When the page was archived. Its clock and its random numbers start from there. */
  time: z.number(),
  timeoutMs: z.number(),
  consent: z.enum(["Leave", "Accept", "Reject"]),
  screenshot: z.boolean(),
  text: z.boolean(),
  /** The sources of plugins' functions. */
  behaviours: z.array(z.object({ name: z.string(), source: z.string() })),
});

export type RenderOrder = z.output<typeof renderOrderSchema>;

export const pageRequestSchema = z.object({
  method: z.string().max(32),
  url: z.string(),
  /** By their names in lower case. */
  headers: z.record(z.string(), z.string()),
});

export type PageRequest = z.output<typeof pageRequestSchema>;

/** The body is decoded. With status 0 there is no reply, and the page sees a network error. */
export interface PageReply {
  status: number;
  headers: [name: string, values: string[]][];
}

const text = (length: number): z.ZodType<string> => z.string().transform((whole) => whole.slice(0, length));

/** It comes from a process that has run hostile code. */
export const renderResultSchema = z.object({
  /**
   * `busy`: it was still at work when its time was up, and has been read as it was. `hung`: it could not be read.
   * `unloaded`: the browser did not show it. `lost`: the browser has died, which need not be this page's doing.
   */
  outcome: z.enum(["rendered", "busy", "hung", "outOfMemory", "crashed", "unloaded", "lost"]),
  /** The page and its frames, as their scripts have left them. */
  documents: z.array(z.object({ base: z.string(), html: z.string() })).max(100),
  /** Its routes, and what it has opened or has linked to for a while. */
  links: z.array(z.string()).max(100_000),
  /** The URLs that it has loaded. Some may have come from the tab's cache. */
  resources: z.array(z.string()).max(MAX_RESOURCES).optional(),
  /** Where it tried to go by itself. */
  redirect: z.string().optional(),
  /** It can show history routes. */
  hasRouter: z.boolean().optional(),
  /** As Set-Cookie lines. */
  cookies: z.array(z.string()).max(200),
  /** For render.log, such as dialogs:3. */
  notes: z.array(text(100)).max(20),
  /** Plugins' behaviours that have thrown. */
  faults: z.array(z.object({ name: text(100), message: text(500) })).max(32),
  /** A JPEG, in base64. */
  screenshot: z.base64().optional(),
  text: z.string().optional(),
});

export type RenderResult = z.output<typeof renderResultSchema>;

export function emptyResult(outcome: RenderResult["outcome"], notes: string[] = []): RenderResult {
  return { outcome, documents: [], links: [], cookies: [], notes, faults: [] };
}

export function encodeHead(head: PageRequest | PageReply): string {
  return Buffer.from(JSON.stringify(head)).toString("base64");
}

export function decodeHead(header: string | string[] | undefined): unknown {
  return JSON.parse(Buffer.from(String(header), "base64").toString());
}

/** The name of a job's browser pods' objects, within the 52 characters of a StatefulSet's. */
export function browsersName(job: string, identity: string): string {
  return `browser-${job.slice(0, 35)}-${identity.slice(0, 8)}`;
}
