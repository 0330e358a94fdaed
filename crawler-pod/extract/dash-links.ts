import type { Settings } from "../../crds/settings.ts";
import { MAX_URL_LENGTH } from "../../crds/values/seeds.ts";
import { childrenOf, type Element, numberOf, secondsOf } from "./dash/element.ts";
import { segmentReferences, type Span } from "./dash/segments.ts";
import type { FoundLinks, Link } from "./link.ts";
import { readMarkup } from "./markup.ts";
import { bestOf } from "./rendition.ts";

/** A live stream gives what it has when its MPD is read, and no more than this much of it. */
const LIVE_SECONDS = 300;
/** A template of a few bytes can stand for any number of URLs. These are two days of video, or 16 MB of URLs. */
const MAX_SEGMENTS = 100_000;
const MAX_CHARACTERS = 16 << 20;
const MAX_ELEMENTS = 200_000;
/** Each is looked up in its set and its period, so their number multiplies the work. */
const MAX_REPRESENTATIONS = 1000;

function treeOf(xml: string): Element | undefined {
  const document: Element = { name: "", attributes: new Map(), children: [], text: "" };
  const open = [document];
  const localName = (name: string): string => name.slice(name.indexOf(":") + 1);
  let count = 0;
  readMarkup(xml, true, {
    start({ tagName, attrs, selfClosing }) {
      if (count++ > MAX_ELEMENTS) return;
      const attributes = new Map(attrs.map(({ name, value }) => [name, value.slice(0, MAX_URL_LENGTH + 1)]));
      const element: Element = { name: localName(tagName), attributes, children: [], text: "" };
      open.at(-1)?.children.push(element);
      if (!selfClosing) open.push(element);
    },
    end(name) {
      if (open.length > 1 && open.at(-1)?.name === localName(name)) open.pop();
    },
    text(text) {
      const element = open.at(-1);
      if (element?.name === "baseurl" && element.text.length <= MAX_URL_LENGTH) element.text += text;
    },
  });
  return childrenOf(document, "mpd")[0];
}

/** Further ones are mirrors of the first. */
function baseOf(element: Element, outer: string): string {
  const own = childrenOf(element, "baseurl")[0]?.text.trim() ?? "";
  return URL.parse(own.slice(0, MAX_URL_LENGTH), outer)?.href ?? outer;
}

function* periodsOf(mpd: Element, isLive: boolean, now: number): Generator<[Element, Span]> {
  const periods = childrenOf(mpd, "period");
  const elapsed = (now - Date.parse(mpd.attributes.get("availabilitystarttime") ?? "")) / 1000 || 0;
  const kept = Math.min(secondsOf(mpd, "timeshiftbufferdepth") ?? Infinity, LIVE_SECONDS);
  let start = 0;
  for (const [index, period] of periods.entries()) {
    start = secondsOf(period, "start") ?? start;
    const next = secondsOf(periods[index + 1], "start") ?? secondsOf(mpd, "mediapresentationduration");
    const length = secondsOf(period, "duration") ?? (next === undefined ? undefined : next - start);
    const live = { start: Math.max(0, elapsed - start - kept), end: Math.min(elapsed - start, length ?? Infinity) };
    yield [period, isLive ? live : { start: 0, end: length }];
    start += length ?? 0;
  }
}

/** Each set is one picture, language or subtitle, and its representations are the qualities of that. */
function representationsOf(set: Element, choice: Settings["extract"]["media"]): Element[] {
  const all = childrenOf(set, "representation").map((element) => {
    const pixels = (numberOf([element, set], "width") ?? 1) * (numberOf([element, set], "height") ?? 1);
    return { element, pixels, bandwidth: numberOf([element], "bandwidth") ?? 0 };
  });
  return (choice === "All" ? all : bestOf(all)).map(({ element }) => element);
}

/** Gives undefined, and no more, if there are too many representations. */
function* segmentUrls(
  mpd: Element,
  url: string,
  choice: Settings["extract"]["media"],
  now: number,
): Generator<string | undefined, void, void> {
  const isLive = mpd.attributes.get("type") === "dynamic";
  const root = baseOf(mpd, url);
  let count = 0;
  for (const [period, span] of periodsOf(mpd, isLive, now)) {
    for (const set of childrenOf(period, "adaptationset")) {
      for (const representation of representationsOf(set, choice)) {
        if (count++ === MAX_REPRESENTATIONS) return yield undefined;
        const base = [period, set, representation].reduce((outer, element) => baseOf(element, outer), root);
        for (const reference of segmentReferences([representation, set, period], span, isLive)) {
          if (reference !== undefined) yield URL.parse(reference, base)?.href ?? url;
        }
      }
    }
  }
}

/** The segments of a DASH manifest at `url`. */
export function dashLinks(
  xml: string,
  url: string,
  choice: Settings["extract"]["media"],
  now = Date.now(),
): FoundLinks {
  const mpd = treeOf(xml);
  const links: Link[] = [];
  let characters = 0;
  for (const reference of mpd ? segmentUrls(mpd, url, choice, now) : []) {
    if (reference === undefined || links.length === MAX_SEGMENTS || characters > MAX_CHARACTERS)
      return { links, cut: true };
    characters += reference.length;
    if (reference !== url && !reference.endsWith("/")) links.push({ reference, hop: "E", expects: "file" });
  }
  return { links };
}
