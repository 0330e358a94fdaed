import { domainsOf, type Layer, stack, usesBrowser } from "../../crds/layers.ts";
import type { Settings } from "../../crds/settings.ts";
import type { Conditions } from "../../crds/settings/conditions.ts";

const MAX_CACHED = 5000;

/** A delay that an override or a refinement sets holds for a browser's requests too, unless it says otherwise. */
function withOwnDelayKept(settings: Settings, layers: Layer[]): Settings {
  const setsDelay = ({ place, settings: { politeness } }: Layer): boolean =>
    place !== "" && (politeness?.minDelay ?? politeness?.maxDelay ?? politeness?.delayFactor) !== undefined;
  if (
    layers.findLastIndex(setsDelay) <= layers.findLastIndex((layer) => layer.settings.browser?.embedDelay !== undefined)
  )
    return settings;
  return { ...settings, browser: { ...settings.browser, embedDelay: settings.politeness.minDelay } };
}

/** Finds the settings that hold for a URI. Each combination of layers is merged once. */
export class LayeredSettings {
  readonly base: Settings;
  readonly usesBrowser: boolean;
  private readonly general: Layer[];
  private readonly byDomain: Map<string | undefined, Layer[]>;
  private readonly cache = new Map<string, Settings>();
  private readonly plain: boolean;

  constructor(layers: Layer[]) {
    this.base = stack(layers.slice(0, 1));
    this.usesBrowser = usesBrowser(layers);
    this.byDomain = Map.groupBy(layers, ({ domain }) => domain);
    this.general = this.byDomain.get(undefined) ?? [];
    this.plain = layers.length === 1;
  }

  /** The layers that apply, the weakest first. */
  layersFor(host: string, holds: (when: Conditions) => boolean): Layer[] {
    const overrides =
      this.byDomain.size > 1 ? domainsOf(host).flatMap((domain) => this.byDomain.get(domain) ?? []) : [];
    return [...this.general, ...overrides].filter(({ when }) => !when || holds(when));
  }

  settingsFor(host: string, holds: (when: Conditions) => boolean): Settings {
    if (this.plain) return this.base;
    const layers = this.layersFor(host, holds);
    const key = layers.map(({ place }) => place).join();
    let settings = this.cache.get(key);
    if (!settings) {
      if (this.cache.size === MAX_CACHED) this.cache.clear();
      settings = this.usesBrowser ? withOwnDelayKept(stack(layers), layers) : stack(layers);
      this.cache.set(key, settings);
    }
    return settings;
  }
}
