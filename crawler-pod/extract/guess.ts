import type { Destination, GuessRank } from "../uri/crawl-uri.ts";
import { extensionOf, namesFile } from "../uri/file-types.ts";
import { isLikelyUrl } from "./likely-url.ts";
import type { Link } from "./link.ts";

const BY_EXTENSION = new Map<string, Destination>([
  ["js", "script"],
  ["mjs", "script"],
  ["cjs", "script"],
  ["css", "style"],
]);

/** What a reference's extension says that it is. */
export function destinationOf(reference: string): Destination | undefined {
  const [path = ""] = reference.replace(/^(\w+:)?\/\/[^/]*/, "").split(/[?#]/, 1);
  return BY_EXTENSION.get(extensionOf(path)) ?? (namesFile(path) ? "file" : undefined);
}

export function guessOf(reference: string, rank: GuessRank = "plain"): Link {
  return { reference, hop: "X", rank, expects: destinationOf(reference) };
}

/** One guess or none. */
export function guessIfLikely(text: string, rank?: GuessRank): Link[] {
  return isLikelyUrl(text) ? [guessOf(text, rank)] : [];
}
