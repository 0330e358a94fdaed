// A page's clock and random numbers differ in a replay, and so do the URLs that it makes of them.

const DAY_MS = 86_400_000;
/** A time that is further from the page's clock is taken for data, such as the end of a list. */
const CLOCK_MS = 3_600_000;
const MAX_BUSTERS = 8;
const MAX_URL_LENGTH = 8192;

const KINDS = {
  named: String.raw`(?<=[?&](?:_|rnd|rand|random|nocache|bust|cache_?bust(?:er)?)=)[^&]+`,
  /** A coordinate has fewer digits. */
  fraction: String.raw`(?<![\d.-])0\.\d{13,}`,
  time: String.raw`(?<![\d.])\d{10}(?:\d{3})?(?:\.\d+)?(?!\d)`,
};
const BUSTER = new RegExp(
  Object.entries(KINDS)
    .map(([name, pattern]) => `(?<${name}>${pattern})`)
    .join("|"),
  "gi",
);

type Kind = keyof typeof KINDS;

/** What may stand in each one's place. They are sticky, so that a URL is compared in one pass. */
const STAND_INS: Record<Kind, RegExp> = { named: /[^&]+/y, fraction: /0\.\d+/y, time: /\d{10}(\d{3})?(\.\d+)?/y };

function timeOf(digits: string): number {
  return Number(digits.replace(/\..*/, "").padEnd(13, "0"));
}

/** A URL, with a place left open for each cache-buster in its query. */
export class UrlShape {
  /** The text around those places. */
  readonly pieces: string[] = [];
  private readonly kinds: Kind[] = [];

  /** `clocks` are the times that the page may take for the present. */
  constructor(url: string, clocks: number[]) {
    const query = url.length > MAX_URL_LENGTH ? -1 : url.indexOf("?");
    let end = 0;
    for (const { 0: text, index, groups = {} } of query < 0 ? [] : url.slice(query).matchAll(BUSTER)) {
      const kind = groups.named ? "named" : groups.fraction ? "fraction" : "time";
      if (kind === "time" && !clocks.some((clock) => Math.abs(timeOf(text) - clock) < CLOCK_MS)) continue;
      this.pieces.push(url.slice(end, query + index));
      end = query + index + text.length;
      if (this.kinds.push(kind) === MAX_BUSTERS) break;
    }
    this.pieces.push(url.slice(end));
  }

  get hasBusters(): boolean {
    return this.kinds.length > 0;
  }

  /** `time` is when the URL was archived. */
  fits({ url, time }: { url: string; time: string }): boolean {
    let at = 0;
    for (const [index, piece] of this.pieces.entries()) {
      if (!url.startsWith(piece, at)) return false;
      at += piece.length;
      const kind = this.kinds[index];
      if (!kind) break;
      STAND_INS[kind].lastIndex = at;
      const text = STAND_INS[kind].exec(url)?.[0];
      if (!text || (kind === "time" && timeOf(text) > Date.parse(time) + DAY_MS)) return false;
      at += text.length;
    }
    return at === url.length;
  }
}

/** A body's text without what differs each time that a page sends it. */
export function steadyPart(text: string): string {
  return text.replace(BUSTER, "").replace(/WebKitFormBoundary\w+/g, "");
}
