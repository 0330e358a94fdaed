import type { Settings } from "../../crds/settings.ts";
import type { Reply } from "../http/reply.ts";
import { charsetOf } from "../http/reply-head.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import type { DocumentKind } from "./document-kind.ts";
import { documentLinks, type Reading } from "./document-links.ts";
import { headerLinks, headersSayNofollow } from "./header-links.ts";
import type { FoundLinks } from "./link.ts";
import { listingLinks, universalLinks } from "./text-links.ts";

export type ReplyReading = Reading & Pick<Settings["extract"], "favicon" | "ftpParent" | "errorPages">;

/** What each extractor that is on finds in a reply. `content` is decoded. */
export function replyLinks(
  uri: CrawlUri,
  { head, listing }: Reply,
  kind: DocumentKind | undefined,
  content: Buffer,
  reading: ReplyReading,
): FoundLinks[] {
  const { url } = uri;
  const { extractors, agent } = reading;
  const found: FoundLinks[] = [
    { links: extractors.includes("headers") ? headerLinks(head) : [], nofollow: headersSayNofollow(head, agent) },
  ];
  if (found[0]?.links.length) found[0].by = "headers";
  const own = listing ? undefined : kind && documentLinks(kind, content, charsetOf(head), reading, uri);
  if (own) found.push({ ...own, by: kind });
  else if (!listing && extractors.includes("universal"))
    found.push({ links: universalLinks(content), by: "universal" });

  if (url.startsWith("ftp:")) {
    // A folder's URL may lack its final slash.
    const folder = url.endsWith("/") ? "" : `./${url.slice(url.lastIndexOf("/") + 1)}/`;
    const entries = listing && extractors.includes("ftpListings") ? listingLinks(content) : [];
    found.push({
      links: entries.map(({ reference, hop }) => ({ reference: folder + reference, hop })),
      by: listing && "ftpListings",
    });
    if (reading.ftpParent) found.push({ links: [{ reference: url.endsWith("/") ? ".." : ".", hop: "L" }] });
  } else if (own && kind === "html" && head.status < 300 && reading.favicon) {
    found.push({ links: [{ reference: "/favicon.ico", hop: "I", expects: "file" }] });
  }
  return found;
}
