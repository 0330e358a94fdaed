import { digestLabel } from "../archive/digest.ts";
import { resolveLink } from "../uri/resolve-link.ts";

/** The fields of a CDX file that does not name them. */
const USUAL_FIELDS = "N b a m s k".split(" ");

export interface IndexedCapture {
  url: string;
  time: number;
  digest: string;
}

interface Fields {
  key?: string;
  url?: unknown;
  method?: unknown;
  date?: string;
  mime?: unknown;
  status?: unknown;
  digest?: unknown;
  offset?: unknown;
  length?: unknown;
}

function sha1Of(digest: string): string | undefined {
  const bare = digest.replace(/^sha-?1:/i, "");
  if (/^[\da-f]{40}$/i.test(bare)) return digestLabel(Buffer.from(bare, "hex"));
  return /^[a-z2-7]{32}$/i.test(bare) ? `sha1:${bare.toUpperCase()}` : undefined;
}

/** A replay would not find any other under its URL. A CDX file tells the method only in the key. */
function isOfGet({ key = "", method = "GET" }: Fields): boolean {
  return typeof method === "string" && method.toUpperCase() === "GET" && !/[?&]__wb_(method|post_data)=/.test(key);
}

/** Reads the lines of one CDX or CDXJ file, in their order. */
export class IndexReader {
  /** Captures that would count, but for a digest that is no SHA-1. */
  otherDigests = 0;
  private letters = USUAL_FIELDS;

  isEntry(line: string): boolean {
    return /^\d{14}/.test(this.fieldsOf(line).date ?? "");
  }

  /** Only a whole download of its own can stand for another. */
  captureOf(line: string): IndexedCapture | undefined {
    return this.captureIn(this.fieldsOf(line));
  }

  /** The same with its record's place, for a line of CDXJ. */
  placedCaptureOf(line: string): (IndexedCapture & { offset: number; length: number }) | undefined {
    const fields = this.fieldsOf(line);
    const capture = this.captureIn(fields);
    const place = { offset: Number(fields.offset), length: Number(fields.length) };
    return capture && place.offset >= 0 && place.length > 0 ? { ...capture, ...place } : undefined;
  }

  private captureIn(fields: Fields): IndexedCapture | undefined {
    const { url, date = "", mime, status, digest } = fields;
    if (!isOfGet(fields)) return undefined;
    if (typeof url !== "string" || typeof digest !== "string" || Number(status) !== 200 || mime === "warc/revisit")
      return undefined;
    const resolved = resolveLink(url).url;
    const time = Date.parse(date.replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d).*/, "$1-$2-$3T$4:$5:$6Z"));
    if (!resolved || Number.isNaN(time)) return undefined;
    const sha1 = sha1Of(digest);
    if (!sha1) this.otherDigests++;
    return sha1 ? { url: resolved, time, digest: sha1 } : undefined;
  }

  private fieldsOf(line: string): Fields {
    const words = line.trim().split(" ");
    if (words[0] === "CDX") this.letters = words.slice(1);
    if (!words[2]?.startsWith("{")) {
      const field = (...letters: string[]): string | undefined =>
        letters.map((letter) => words[this.letters.indexOf(letter)]).find(Boolean);
      const named = { key: field("N", "A"), url: field("a"), date: field("b") };
      return { ...named, mime: field("m"), status: field("s"), digest: field("k", "c") };
    }
    try {
      return { ...(JSON.parse(words.slice(2).join(" ")) as Fields), key: words[0], date: words[1] };
    } catch {
      return {};
    }
  }
}
