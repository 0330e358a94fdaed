import type { HostKeys } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";
import type { CrawlUri, Guess, GuessRank } from "../uri/crawl-uri.ts";
import { extensionOf } from "../uri/file-types.ts";
import { hostOf } from "../uri/url-parts.ts";
import { withoutVariables } from "./url-shape.ts";

/** Of `extract.maxFailedGuesses`. */
const SHARE: Record<GuessRank, number> = { loaded: 2, named: 1, plain: 1, composed: 0.3 };
/** The guesses of one document and type have many patterns, and get this many times the failures of one. */
const FOR_A_DOCUMENT = 2;
/** And all that we have put together for a host, which has any number of scripts. */
const FOR_ALL_COMPOSED = 5;
/** So do those of which some have been right. */
const ONCE_RIGHT = 4;

interface GuessRecord {
  failedInARow: number;
  wasRight?: true;
}

/** A reference's folder and extension, as it is written: a relative one that is wrong on one page is wrong on all. */
export function patternOf(reference: string): string {
  const [path = ""] = reference.split(/[?#]/, 1);
  return withoutVariables(path.slice(0, path.lastIndexOf("/") + 1)).slice(-100) + extensionOf(path);
}

/** What else a guess may mean, in the order in which it is tried. Each holds those after it. */
export function laterGuesses(uri: CrawlUri): CrawlUri[] {
  if (uri.tentative?.kind !== "guess") return [];
  const { hops, via, source, scoped, expects, embedding, page, pagingHops, patch } = uri;
  const { pattern, otherwise = [] } = uri.tentative;
  return otherwise.map((url, index) => {
    const tentative: Guess = {
      kind: "guess",
      rank: "composed",
      pattern: pattern + "+".repeat(index + 1),
      otherwise: otherwise.slice(index + 1),
    };
    return { url, hops, via, source, scoped, expects, embedding, page, pagingHops, patch, tentative };
  });
}

/** How each host has answered guesses: by their pattern, and by the document that they come from. */
export class FailingGuesses {
  private readonly store: Store;
  private readonly keys: HostKeys;

  constructor(store: Store, keys: HostKeys) {
    this.store = store;
    this.keys = keys;
  }

  /** Whether so many like it have failed that it is not worth a request. */
  isStopped(uri: CrawlUri, guess: Guess, maxFailures: number): boolean {
    const [ofPattern, ofDocument, ofHost] = this.keysOf(uri, guess).map((key) => this.store.get<GuessRecord>(key));
    const limit = Math.ceil(maxFailures * SHARE[guess.rank]);
    const isOver = (record: GuessRecord | undefined, most: number): boolean =>
      record !== undefined && record.failedInARow >= (record.wasRight ? most * ONCE_RIGHT : most);
    if (limit === 0) return false;
    if (isOver(ofPattern, limit)) return true;
    return (
      !ofPattern?.wasRight && (isOver(ofDocument, limit * FOR_A_DOCUMENT) || isOver(ofHost, limit * FOR_ALL_COMPOSED))
    );
  }

  note(uri: CrawlUri, guess: Guess, isRight: boolean): void {
    for (const key of this.keysOf(uri, guess)) {
      const { failedInARow = 0, wasRight } = this.store.get<GuessRecord>(key) ?? {};
      const record: GuessRecord = isRight
        ? { failedInARow: 0, wasRight: true }
        : { failedInARow: failedInARow + 1, wasRight };
      this.store.put(key, record);
    }
  }

  private keysOf({ url, via, expects }: CrawlUri, { rank, pattern }: Guess): string[] {
    // Second tries must not use up the failures of third ones.
    const tries = /\+*$/.exec(pattern)?.[0] ?? "";
    const names = [`${rank} ${pattern}`, `${rank} ${expects}${tries} ${via}`];
    if (rank === "composed") names.push(`${rank} ${expects}${tries}`);
    return names.map((name) => this.keys.guesses(hostOf(url), name));
  }
}
