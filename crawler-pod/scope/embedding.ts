import { type CrawlUri, type Embedding, type Hop, isSurelyLoaded } from "../uri/crawl-uri.ts";

/** Far more than any site nests its style sheets or modules, and an end for a server that makes them up. */
const MAX_DEPTH = 32;
/** Outside pages in each other's frames. Advertisements go on for longer. */
const MAX_FRAMES = 4;

export const ON_THE_PAGE: Embedding = { depth: 0, guesses: 0, frames: 0 };

export function afterHop({ depth, guesses, frames }: Embedding, hop: Hop): Embedding {
  return { depth: depth + Number(hop !== "R"), guesses: guesses + Number(hop === "X"), frames };
}

/** As far as a hop path tells it: the page is the one that the last link led to. */
export function embeddingIn(hops: string): Embedding {
  const tail = hops.slice(Math.max(hops.lastIndexOf("L"), hops.lastIndexOf("M")) + 1);
  return [...tail].reduce((embedding, hop) => afterHop(embedding, hop as Hop), ON_THE_PAGE);
}

export function embeddingOf({ embedding, hops }: CrawlUri): Embedding {
  return embedding ?? embeddingIn(hops);
}

/** For the parts of an outside page. One that was only mentioned is not shown, and so needs none of them. */
export function insideFrame(embedding: Embedding, isShown: boolean): Embedding {
  return { ...embedding, frames: isShown ? embedding.frames + 1 : MAX_FRAMES + 1 };
}

/** Whether a page needs the URI in order to be shown, through any chain of style sheets, modules and playlists. */
export function isPartOfPage(uri: CrawlUri, maxGuesses: number): boolean {
  if (/(^|[LM])$/.test(uri.hops)) return false;
  const { depth, guesses, frames } = embeddingOf(uri);
  return depth <= MAX_DEPTH && guesses <= maxGuesses && frames <= MAX_FRAMES;
}

/** Whether a browser would ask for the URI, to show a page of the crawl or to follow its redirect. */
export function isNeededPart(uri: CrawlUri): boolean {
  const isLoaded = /[ER]$/.test(uri.hops) ? !/[IP]R+$/.test(uri.hops) : isSurelyLoaded(uri);
  return isLoaded && isPartOfPage(uri, MAX_DEPTH);
}
