import type { Cookie } from "puppeteer-core";
import { z } from "zod";
import { MAX_RESOURCES, MAX_RESULT_BYTES, type RenderOrder, type RenderResult } from "../crds/rendering.ts";
import { orNothing, type Tab } from "./tab.ts";

const MAX_COOKIES = 200;
const MAX_LINKS = 50_000;
const MAX_LINK_LENGTH = 4096;
/** A character can take six bytes in JSON, but few do. */
const MAX_CHARACTERS = MAX_RESULT_BYTES / 4;
const SCREENSHOT_MS = 10_000;

/** What page/read.ts gives, unless the page has tampered with it. */
const readingSchema = z.object({
  base: z.string().max(MAX_LINK_LENGTH).catch(""),
  html: z.string(),
  links: z.array(z.string()),
  resources: z.array(z.string()),
  redirect: z.string().max(MAX_LINK_LENGTH).optional().catch(undefined),
  hasRouter: z.boolean(),
  blocked: z.partialRecord(z.enum(["dialogs", "windows", "forms", "reloads", "extractTrunc"]), z.number()),
  text: z.string().max(MAX_CHARACTERS).optional(),
});

type Reading = z.output<typeof readingSchema>;

function cookieLine({ name, value, domain, path, secure, expires }: Cookie): string {
  return [
    `${name}=${value}`,
    `Path=${path}`,
    domain.startsWith(".") && `Domain=${domain.slice(1)}`,
    secure && "Secure",
    expires > 0 && `Expires=${new Date(expires * 1000).toUTCString()}`,
  ]
    .filter(Boolean)
    .join("; ");
}

/** Those that the page's own host would be sent. */
async function cookiesOf({ page }: Tab, url: string): Promise<string[]> {
  const host = new URL(url).hostname;
  const isOwn = ({ domain }: Cookie): boolean => domain === host || (domain[0] === "." && `.${host}`.endsWith(domain));
  return (await page.browserContext().cookies()).filter(isOwn).slice(0, MAX_COOKIES).map(cookieLine);
}

function notesOn(readings: Reading[]): string[] {
  const sums = new Map<string, number>();
  for (const [name, count] of readings.flatMap(({ blocked }) => Object.entries(blocked)))
    sums.set(name, (sums.get(name) ?? 0) + count);
  return Array.from(sums, ([name, count]) => `${name}:${count}`);
}

async function screenshotOf(tab: Tab): Promise<string | undefined> {
  await tab.call("paint()");
  await tab.page.evaluate(`scrollTo({ top: 0, left: 0, behavior: "instant" })`);
  return tab.page.screenshot({ type: "jpeg", quality: 70, encoding: "base64", captureBeyondViewport: false });
}

/** Gives nothing if the page cannot be read. */
export async function readPage(
  tab: Tab,
  order: RenderOrder,
): Promise<Omit<RenderResult, "outcome" | "faults"> | undefined> {
  const [own, ...frames] = (await tab.call(`read(${order.text})`)).map((one) => readingSchema.safeParse(one).data);
  if (!own) return undefined;
  const readings = [own, ...frames.filter((frame) => frame !== undefined)];
  let room = MAX_CHARACTERS;
  const fits = (text: string): boolean => {
    room -= text.length;
    return room >= 0;
  };
  const links = readings.flatMap((reading) => reading.links).filter((url) => url.length <= MAX_LINK_LENGTH);
  const resources = readings.flatMap((reading) => reading.resources).filter((url) => url.length <= MAX_LINK_LENGTH);
  return {
    documents: readings.filter(({ html }) => fits(html)).map(({ base, html }) => ({ base, html })),
    links: links.slice(0, MAX_LINKS).filter(fits),
    resources: resources.slice(0, MAX_RESOURCES).filter(fits),
    redirect: own.redirect,
    hasRouter: own.hasRouter,
    cookies: await cookiesOf(tab, order.url),
    notes: [
      ...notesOn(readings),
      ...(room < 0 ? ["extractTrunc"] : []),
      ...(tab.hasTooManyFrames ? ["framesTrunc"] : []),
    ],
    text: own.text,
    screenshot: order.screenshot ? await orNothing(screenshotOf(tab), SCREENSHOT_MS) : undefined,
  };
}
