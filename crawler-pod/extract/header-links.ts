import { headerValues, type ReplyHead } from "../http/reply-head.ts";
import { resolveLink } from "../uri/resolve-link.ts";
import { type Link, refreshLinks, saysNofollow } from "./link.ts";

/** Browsers escape a header's raw bytes as they are, whatever encoding they were meant in. */
function escapeBytes(value: string): string {
  return value.replace(/[\x80-\xff]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
}

export function redirectTarget(head: ReplyHead): string | undefined {
  const [location] = head.status >= 300 && head.status < 400 ? headerValues(head, "location") : [];
  return location && escapeBytes(location);
}

/** Where a reply from `url` redirects to, if that is a URL that can be crawled. */
export function redirectUrl(head: ReplyHead, url: string): string | undefined {
  const location = redirectTarget(head);
  return location === undefined ? undefined : resolveLink(location, url).url;
}

export function headerLinks(head: ReplyHead): Link[] {
  const links: Link[] = [];
  const add = (reference: string | undefined, hop: Link["hop"]): void => {
    if (reference) links.push({ reference: escapeBytes(reference), hop });
  };
  const location = redirectTarget(head);
  if (location) links.push({ reference: location, hop: "R", atOnce: true });
  for (const value of headerValues(head, "content-location")) add(value, "L");
  for (const value of headerValues(head, "refresh")) links.push(...refreshLinks(escapeBytes(value)));
  for (const value of headerValues(head, "link")) {
    for (const [, reference, parameters = ""] of value.matchAll(/<([^<>]*)>([^<]*)/g)) {
      add(reference, /stylesheet|preload|prefetch|manifest|icon/i.test(parameters) ? "E" : "L");
    }
  }
  return links;
}

/** An X-Robots-Tag is for every robot, unless it begins with a name and a colon. */
export function headersSayNofollow(head: ReplyHead, agent: string): boolean {
  return headerValues(head, "x-robots-tag").some((value) => {
    const [named = "", name = agent] = /^(?!max-|unavailable_after)([\w-]+) ?:/i.exec(value) ?? [];
    return name.toLowerCase() === agent.toLowerCase() && saysNofollow(value.slice(named.length));
  });
}
