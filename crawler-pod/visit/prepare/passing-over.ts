import { TRAP_CAUSES } from "../../../crds/trap-reports.ts";
import type { Settings } from "../../../crds/settings.ts";
import type { SeenSet } from "../../frontier/seen-set.ts";
import type { Outcome } from "../../logs/logs.ts";
import type { FailingGuesses } from "../../traps/failing-guesses.ts";
import type { HostTraps } from "../../traps/host-traps.ts";
import { type CrawlUri, isProvisional } from "../../uri/crawl-uri.ts";
import { Status } from "../../uri/status-codes.ts";

export interface PassingServices {
  seen: Pick<SeenSet, "provisionOf">;
  guesses: Pick<FailingGuesses, "isStopped">;
  traps: Pick<HostTraps, "trapOf">;
}

/** The URI as it stands now: a surer link to it may have come since it was queued. */
export function confirmed(uri: CrawlUri, { seen }: PassingServices): CrawlUri {
  if (!isProvisional(uri) || uri.revisit) return uri;
  const provision = seen.provisionOf(uri);
  if (provision === "tentative") return uri;
  const sure = { ...uri, tentative: undefined, lineage: uri.lineage && { ...uri.lineage, empty: 0 } };
  return provision ? sure : { ...sure, expects: undefined };
}

export function whyPassedOver(uri: CrawlUri, settings: Settings, services: PassingServices): Outcome | undefined {
  const trap = services.traps.trapOf(uri, settings.traps);
  if (trap) return { status: Status.InTrap, cause: TRAP_CAUSES[trap], notes: [`trap:${trap}`], trap };
  const { tentative } = uri;
  if (tentative?.kind !== "guess" || !services.guesses.isStopped(uri, tentative, settings.extract.maxFailedGuesses))
    return undefined;
  return { status: Status.GuessesFail, cause: "guesses like it keep failing", notes: [`guess:${tentative.rank}`] };
}
