import type { TrapKind } from "../../crds/settings/traps.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { originOf } from "../uri/url-parts.ts";
import { folderOf } from "./catch-all.ts";
import { nestsTooDeep, pathAndQuery } from "./growing-query.ts";
import { piecesOf } from "./url-shape.ts";

function escaped(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

/** A pattern for `uriMatches` that holds for a URI which has been cut, and for those like it. */
export function patternFor({ url, via = url }: CrawlUri, kind: TrapKind): string {
  const [path, query] = pathAndQuery(url);
  switch (kind) {
    case "catchAll":
      return url.startsWith(folderOf(via)) ? `${escaped(folderOf(via))}.+` : escaped(url);
    case "growingQueries": {
      if (nestsTooDeep(via, url)) return `${escaped(path)}[?&].*(\\?|%(25)*3[Ff]).*`;
      return `${escaped(path)}[?&]([^&?]*[&?]){${query.split(/[&?]/).length - 1},}[^&?]*`;
    }
    case "similarPages": {
      const pattern = (piece: string, place: number): string =>
        place % 2 === 0 ? escaped(piece) : /^-?\d+$/.test(piece) ? "-?\\d+" : "[^/&]+";
      return escaped(originOf(url)) + piecesOf(url).map(pattern).join("");
    }
  }
}
