import { printable } from "../../crds/values/input-error.ts";
import { decisionOn, type KindRecord } from "../renders/page-kinds.ts";

export const RENDER_REPORT_HEADER = "[#pages] [#rendered] [#fruitful] [site] [kind] [decision] [example] [why]";

/** One kind of page on one site. */
export interface RenderRow extends Pick<KindRecord, "site" | "kind" | "example" | "pages" | "rendered" | "fruitful"> {
  decision: "render" | "skip";
  why: string;
}

export function renderRowOf(record: KindRecord): RenderRow {
  const { site, kind, example, pages, rendered, fruitful } = record;
  const { renders, why } = decisionOn(record);
  return { site, kind, example, pages, rendered, fruitful, decision: renders ? "render" : "skip", why };
}

export function renderReportLine({ pages, rendered, fruitful, site, kind, decision, example, why }: RenderRow): string {
  return [pages, rendered, fruitful, site, kind, decision, example, printable(why, 2200)].join(" ");
}
