import type { RenderResult } from "../../crds/rendering.ts";
import { documentLinks } from "../extract/document-links.ts";
import type { FoundLinks, Link } from "../extract/link.ts";
import type { Alert } from "../limits/time-guard.ts";
import type { Rulebook } from "../rules/rulebook.ts";
import { childOf, type CrawlUri, type Hop } from "../uri/crawl-uri.ts";
import { routeOf, withoutFragment } from "../uri/routes.ts";
import { type Outlinks, outlinksOf } from "./outlinks.ts";
import type { ReplyTask } from "./process-reply.ts";

/** A page as its scripts have left it. `uri` has no fragment. */
export type RenderedTask = Pick<ReplyTask, "uri" | "reading" | "following" | "plugins" | "skipLinks"> &
  Pick<RenderResult, "documents" | "links" | "redirect"> & {
    /** As the page's headers may say. */
    nofollow: boolean;
  };

export interface RenderedLinks {
  outlinks: Outlinks;
  /** The `#/` routes in scope. */
  routes: CrawlUri[];
  alerts: Alert[];
}

/** A route of the page itself belongs to it, for a patch. */
function routesOf({ uri, links, redirect }: RenderedTask, rules: Rulebook): CrawlUri[] {
  const urls = new Set([...links, redirect ?? ""].flatMap((link) => (link.includes("#") && routeOf(link)) || []));
  const routes = Array.from(urls, (url) => ({
    ...childOf(uri, url, "L"),
    patch: childOf(uri, url, withoutFragment(url) === uri.url ? "E" : "L").patch,
  }));
  return rules.timeGuard
    .map(routes, (route) => (!route.patch?.unfollowed && rules.inScope(route).accept ? [route] : []))
    .flat();
}

/** A refresh has been followed. A custom element's `src` may mean anything, and what it does mean has been loaded. */
function asUnloaded(link: Link): Link[] {
  if (link.hop === "R") return [];
  return [link.hop === "E" && !link.expects ? { ...link, hop: "X", rank: "named" } : link];
}

/** The links of a rendered page. Its scripts are not read again: they have been, and now they have also run. */
export function renderedLinks(given: RenderedTask, rules: Rulebook): RenderedLinks {
  const task = given.skipLinks ? { ...given, documents: [], links: [] } : given;
  const { uri, documents, links, redirect, following } = task;
  const reading = { ...task.reading, extractors: task.reading.extractors.filter((name) => name !== "javascript") };
  const htmls = documents.map(({ html }) => Buffer.from(html));
  const found = htmls.flatMap((html, index): FoundLinks[] => {
    const own = documentLinks("html", html, "utf-8", reading, uri);
    const base = documents[index]?.base;
    return own
      ? [{ ...own, by: "html", links: own.links.flatMap(asUnloaded), base: base === uri.url ? undefined : base }]
      : [];
  });
  const others = links.map((reference): Link => ({ reference, hop: "L" }));
  if (redirect !== undefined && withoutFragment(redirect) !== uri.url) others.push({ reference: redirect, hop: "R" });

  const nofollow = following.obeyNofollow && (task.nofollow || found[0]?.nofollow === true);
  const ignored: Hop[] = nofollow ? ["L", "M"] : [];
  const [html] = htmls;
  const traps = html && following.traps && !uri.patch?.holdsLinks ? { checks: following.traps, html } : undefined;
  const outlinks = outlinksOf(
    uri,
    [...found, { links: others }],
    { ...following, served: "page", traps, ignored },
    rules,
  );
  delete outlinks.all;
  return { outlinks, routes: nofollow ? [] : routesOf(task, rules), alerts: rules.timeGuard.takeAlerts() };
}
