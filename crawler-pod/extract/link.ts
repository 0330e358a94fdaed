import type { Destination, GuessRank, Hop, PageContext } from "../uri/crawl-uri.ts";

/** A refresh after more seconds than this keeps a page up to date, and does not stand in for a redirect. */
const MAX_REDIRECT_WAIT = 5;

/** A reference as a document spells it. */
export interface Reference {
  reference: string;
  /** A script's strings are relative to the page that runs it. */
  fromPage?: true;
}

export interface Link extends Reference {
  hop: Hop;
  expects?: Destination;
  /** Set for what only looks like a URL. A guess without one is `plain`. */
  rank?: GuessRank;
  /** Where else a guess may be. */
  otherwise?: Reference[];
  /** It names a module, and so goes through the page's import map. */
  specifier?: true;
  /** It is a script whose own strings are relative to itself. */
  worker?: true;
  /** A browser goes there at once. An empty reference is then the document itself. */
  atOnce?: true;
}

/** The links that one extractor has found in a reply. */
export interface FoundLinks {
  links: Link[];
  /** For the processors report. */
  by?: string;
  /** What they are relative to, as the document spells it. */
  base?: string;
  /** The encoding in which a browser would send their queries. */
  encoding?: string;
  /** The document asks robots not to follow its links. */
  nofollow?: boolean;
  /** It stands for more links than were made. */
  cut?: true;
  /** It is a page, and tells the scripts that it loads its base and these. */
  runsScripts?: true;
  importMaps?: string[];
  constants?: PageContext["constants"];
}

/** Whether the content of a robots meta tag or an X-Robots-Tag forbids following links. */
export function saysNofollow(directives: string): boolean {
  return directives
    .split(",")
    .some((directive) => /^(nofollow|none)$/i.test(directive.trim()) || /(^|\s)nofollow(\s|$)/i.test(directive));
}

/** The URL in a Refresh header or its meta twin: `5; url=next.html`. */
function refreshTarget(content: string): string | undefined {
  const rest = /^\s*[\d.]+(?:\s*[;,]|\s)\s*(?:url\s*=\s*)?(.*)/is.exec(content)?.[1];
  const quote = rest?.[0];
  return (quote === '"' || quote === "'" ? rest?.slice(1).split(quote, 1)[0] : rest) || undefined;
}

/** Where a refresh leads. One that only loads its page again is a link if it does so at once, as a cookie check may. */
export function refreshLinks(content: string): Link[] {
  const reference = refreshTarget(content);
  const wait = reference || /^[\s\d.;,]+$/.test(content) ? Number.parseFloat(content) : Infinity;
  if (wait <= MAX_REDIRECT_WAIT) return [{ reference: reference ?? "", hop: "R", atOnce: true }];
  return reference ? [{ reference, hop: "R" }] : [];
}
