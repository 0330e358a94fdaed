import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import { domainsOf, type Layer, stack } from "../../crds/layers.ts";
import { layersOf } from "../../crds/parse-layers.ts";
import type { Settings } from "../../crds/settings.ts";

export type Formats = Settings["output"]["formats"];

/** What a shard should have written, by all the settings that it has had. */
export class PlannedOutput {
  private readonly plans: Layer[][];
  /** The domains that have formats of their own. */
  private readonly domains: Set<string | undefined>;
  private readonly known = new Map<string | undefined, Formats[]>();

  constructor(plans: CrawlPlan[]) {
    this.plans = plans.map(({ settings }) => layersOf(settings).filter((layer) => layer.settings.output?.formats));
    this.domains = new Set(this.plans.flat().map(({ domain }) => domain));
  }

  get alwaysIndexes(): boolean {
    return this.plans.length > 0 && this.plans.every((layers) => stack(layers.slice(0, 1)).output.index);
  }

  /** Each list of formats that a download from the host may have been written in. */
  formatsFor(host: string): Formats[] {
    const domains = this.domains.size > 1 ? domainsOf(host).filter((domain) => this.domains.has(domain)) : [];
    const formats = this.known.get(domains.at(-1)) ?? this.plans.flatMap((layers) => formatsIn(layers, domains));
    this.known.set(domains.at(-1), formats);
    return formats;
  }

  /** Each list of formats that any download may have been written in. */
  get allFormats(): Formats[] {
    return this.plans.flat().map(formatsOf);
  }
}

function formatsOf({ settings }: Layer): Formats {
  return settings.output?.formats ?? [];
}

/** The narrowest domain's own formats replace the others. A refinement's hold for some downloads only. */
function formatsIn(layers: Layer[], domains: string[]): Formats[] {
  const applying = [undefined, ...domains].flatMap((domain) => layers.filter((layer) => layer.domain === domain));
  const plain = applying.findLast(({ when }) => when === undefined);
  return applying.filter((layer) => layer === plain || layer.when !== undefined).map(formatsOf);
}
