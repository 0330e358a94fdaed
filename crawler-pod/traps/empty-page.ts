// What a series gives far beyond its real pages shows what an empty page of it looks like.
import { crc32 } from "node:zlib";
import { withoutVariables } from "./url-shape.ts";

/** A page with more is never taken for empty. */
const MAX_FEATURES = 3000;
/** The grid of a month has from 28 to 42 days. */
const MORE_NUMBERS = 15;
const LANGUAGES =
  "ar bg ca cs cy da de el en es et eu fa fi fr ga he hi hr hu id is it ja ko lt lv nb nl nn pl pt ro ru sk sl sr sv th tr uk vi zh";

/** A page without what tells one date or number from another. */
export interface PageFeatures {
  /** Hashes of its phrases, and of the shapes of its links. */
  features: number[];
  /** How many numbers its text has. A table of readings has nothing else. */
  numbers: number;
}

export interface EmptyPage {
  /** The features that all the samples have. */
  features: number[];
  /** The most features that one has besides, such as a quotation of the day. */
  noise: number;
  numbers: number;
}

let dateWords: Set<string> | undefined;

function wordsIn(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\p{M}]+/gu) ?? [];
}

/** The names of months and weekdays, alone and as dates decline them. */
function allDateWords(): Set<string> {
  // Twelve months, and all seven weekdays.
  const dates = Array.from({ length: 19 }, (_, n) => (n < 12 ? new Date(2001, n, 15) : new Date(2001, 0, n)));
  const forms = (["long", "short"] as const).flatMap((length) => [
    { month: length },
    { weekday: length, day: "numeric", month: length } as const,
  ]);
  const formats = LANGUAGES.split(" ").flatMap((language) =>
    forms.map((form) => new Intl.DateTimeFormat(language, form)),
  );
  return new Set([
    "st",
    "nd",
    "rd",
    "th",
    ...formats.flatMap((format) => dates.flatMap((date) => wordsIn(format.format(date)))),
  ]);
}

/** A long word at the end of a URL may be an id that happens to have no digit in the middle. */
function linkShape(url: string): string {
  return withoutVariables(url.replace(/[a-z\d]{8,}(?=\/?$|&|\.\w+$)/gi, "0"));
}

export function featuresOf(phrases: string[], links: string[]): PageFeatures {
  dateWords ??= allDateWords();
  const known = dateWords;
  const plain = phrases.map((phrase) =>
    wordsIn(withoutVariables(phrase))
      .filter((word) => !known.has(word))
      .join(" "),
  );
  const features = new Set([...plain, ...links.map(linkShape)].map((text) => crc32(text)));
  const numbers = phrases.reduce((sum, phrase) => sum + (phrase.match(/\d+/g)?.length ?? 0), 0);
  return { features: [...features].slice(0, MAX_FEATURES + 1), numbers };
}

export function emptyPageLike(samples: PageFeatures[]): EmptyPage {
  const sets = samples.map(({ features }) => new Set(features));
  const features = samples[0]?.features.filter((feature) => sets.every((set) => set.has(feature))) ?? [];
  return {
    features,
    noise: Math.max(...sets.map(({ size }) => size)) - features.length,
    numbers: Math.max(...samples.map(({ numbers }) => numbers)),
  };
}

export function isEmpty({ features, numbers }: PageFeatures, empty: EmptyPage): boolean {
  const common = new Set(empty.features);
  const shared = features.filter((feature) => common.has(feature)).length;
  const difference = Math.max(features.length, common.size) - shared;
  return features.length <= MAX_FEATURES && difference <= empty.noise && numbers <= empty.numbers + MORE_NUMBERS;
}
