import type { CrawlUri } from "../uri/crawl-uri.ts";
import { domainOf } from "../uri/partition.ts";
import { hostOf, pathOf, withoutWww } from "../uri/url-parts.ts";
import type { Reach } from "./seed-prefixes.ts";

const LANGUAGE = /^([a-z]{2})(?:[-_][a-z]{2,4})?$/i;
/** Where a site's own software puts its front page. */
const FRONT_FOLDER = /^(home|start|main|index\.\w+|cms|portal|wordpress|wp|drupal|joomla)$/i;

function foldersOf(url: string): string[] {
  return pathOf(url).split("/").slice(1, -1);
}

function isLanguage(folder: string): boolean {
  const code = LANGUAGE.exec(folder)?.[1];
  return (
    code !== undefined && new Intl.DisplayNames("en", { type: "language", fallback: "none" }).of(code) !== undefined
  );
}

/** Whether a seed stands for all of its host. */
export function isWholeSite({ url, wholeSite }: CrawlUri, preset: Reach): boolean {
  return wholeSite === true || preset === "Host" || preset === "Domain" || foldersOf(url).length === 0;
}

/**
 * Whether a site that redirects to a URL has all of the new host to itself. It may instead have become one folder among
 * many, of a university or a hosting service, and the crawl must not take on all of those.
 */
export function movesWhole(from: string, to: string): boolean {
  const oldName = withoutWww(hostOf(from));
  const newName = withoutWww(hostOf(to));
  if (newName === oldName || newName.endsWith(`.${oldName}`)) return true;
  const isRenamed = [oldName, newName].every((name) => name === domainOf(name));
  if (isRenamed && oldName.split(".")[0] === newName.split(".")[0]) return true;
  const [first, ...deeper] = foldersOf(to);
  if (first === undefined) return true;
  return isLanguage(first) ? deeper.length <= 1 : FRONT_FOLDER.test(first) && deeper.length === 0;
}
