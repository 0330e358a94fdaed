import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import { conditionsIn, type Layer, stack } from "../../crds/layers.ts";
import type { Conditions } from "../../crds/settings/conditions.ts";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import type { TimeGuard } from "../limits/time-guard.ts";
import type { Subject, Test } from "../scope/subject.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import type { Plugin, Uri } from "./api.d.ts";
import { callLimited, loadPlugin } from "./load-plugin.ts";
import type { Results, Stage } from "./results.ts";

type Arguments<S extends Stage> = Parameters<NonNullable<Plugin[S]>>;

interface Loaded {
  name: string;
  when?: Conditions;
  plugin: Plugin;
}

/** A copy, so that no plugin can change what is stored. */
export function uriForPlugin({ url, hops, via, source }: CrawlUri): Uri {
  return { url, hops, via, source };
}

/** A job's plugins. One that fails on a URI is named in an alert, and the URI goes on as if it had not been asked. */
export class Plugins {
  private readonly all: Loaded[];
  private readonly timeGuard: TimeGuard;

  private constructor(all: Loaded[], timeGuard: TimeGuard) {
    this.all = all;
    this.timeGuard = timeGuard;
  }

  static async load(plan: CrawlPlan, layers: Layer[], timeGuard: TimeGuard): Promise<Plugins> {
    const all: Loaded[] = [];
    for (const [index, setting] of stack(layers.slice(0, 1)).plugins.entries()) {
      all.push({ name: setting.name, when: setting.when, plugin: await loadPlugin(plan, setting, index) });
    }
    for (const [place, { plugin: wanted }] of layers.flatMap(conditionsIn)) {
      if (!all.some(({ name, plugin }) => name === wanted && !plugin.condition)) continue;
      throw new InputError(`spec.settings.${place}.plugin: ${wanted} has no condition`, "PluginFailed");
    }
    return new Plugins(all, timeGuard);
  }

  condition(name: string): Test {
    const plugin = this.all.find((loaded) => loaded.name === name)?.plugin;
    const test = ({ uri, reply }: Subject): boolean | undefined => {
      const result: unknown = plugin?.condition?.(uriForPlugin(uri), reply && { ...reply });
      if (result instanceof Promise) result.catch(() => undefined);
      if (plugin && typeof result !== "boolean") throw new Error("it gave neither true nor false");
      return result as boolean | undefined;
    };
    return this.timeGuard.guard(`plugin ${name}, condition`, test, ({ uri }) => uri.url);
  }

  /** The names of those that have any of these stages, and whose `when` holds. */
  select(stages: Stage[], holds: (when: Conditions) => boolean): string[] {
    const chosen = this.all.filter(
      ({ plugin, when }) => stages.some((stage) => plugin[stage] !== undefined) && (!when || holds(when)),
    );
    return chosen.map(({ name }) => name);
  }

  async run<S extends Stage>(names: string[], stage: S, url: string, ...input: Arguments<S>): Promise<Results[S][]> {
    const results: Results[S][] = [];
    for (const { name, plugin } of this.all.filter((one) => names.includes(one.name) && one.plugin[stage])) {
      // The schemas are a third of a worker's heap, and most jobs have no plugin.
      const { parseResult } = await import("./results.ts");
      try {
        const result = await callLimited(() => (plugin[stage] as (...input: Arguments<S>) => unknown)(...input));
        if (result !== undefined) results.push(parseResult(stage, result));
      } catch (error) {
        this.timeGuard.alert(`plugin ${name}, ${stage}`, `failed for ${url}: ${messageOf(error)}`);
      }
    }
    return results;
  }
}
