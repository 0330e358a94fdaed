import type { Hop } from "../uri/crawl-uri.ts";

/** A reference as a document spells it. */
export interface Link {
  reference: string;
  hop: Hop;
}

/** The URL in a Refresh header or its meta twin: `5; url=next.html`. */
export function refreshTarget(content: string): string | undefined {
  const rest = /^\s*[\d.]+(?:\s*[;,]|\s)\s*(?:url\s*=\s*)?(.*)/is.exec(content)?.[1];
  const quote = rest?.[0];
  return (quote === '"' || quote === "'" ? rest?.slice(1).split(quote, 1)[0] : rest) || undefined;
}
