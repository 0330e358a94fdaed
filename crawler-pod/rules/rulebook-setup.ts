import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import { withDefaults } from "../../crds/defaults.ts";
import { unfoldedSettings } from "../../crds/more-rules.ts";
import { layersOf } from "../../crds/parse-layers.ts";
import type { RulebookSetup } from "./rulebook.ts";

/** `defaults` is the version of the defaults, if it is not the newest. */
export function rulebookSetup(plan: CrawlPlan, revisedAt = 0, defaults?: number): RulebookSetup {
  return { plan, revisedAt, layers: layersOf(withDefaults(unfoldedSettings(plan), defaults)), seedMoves: [] };
}
