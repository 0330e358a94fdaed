import { z } from "zod";
import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import { conditionsIn, type Layer, stack } from "../../crds/layers.ts";
import type { Conditions } from "../../crds/settings/conditions.ts";
import { headerFault } from "../../crds/settings/fetch.ts";
import { formatPath, InputError, messageOf, parseInput, type Path } from "../../crds/values/input-error.ts";
import type { TimeGuard } from "../limits/time-guard.ts";
import type { Subject, Test } from "../scope/subject.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import type { Plugin, Uri } from "./api.d.ts";
import { callLimited, loadPlugin } from "./load-plugin.ts";

/** Each is one part of a log line's last field. */
const notes = z
  .array(z.string().transform((note) => note.slice(0, 200).replace(/[^!-+\--~]/g, "_")))
  .max(20)
  .default([]);
const sendable = (headers: Record<string, string>): boolean =>
  !Object.entries(headers).some((header) => headerFault(...header));
const link = z.object({ url: z.string(), hop: z.enum(["L", "E", "X"]).default("L") });

const RESULTS = {
  beforeFetch: z.object({
    notes,
    skip: z.boolean().optional(),
    headers: z.record(z.string(), z.string()).refine(sendable, "cannot be sent").optional(),
  }),
  afterFetch: z.object({ notes, write: z.boolean().optional(), extract: z.boolean().optional() }),
  extract: z.array(z.preprocess((url) => (typeof url === "string" ? { url } : url), link)),
  afterExtract: z.object({ notes, drop: z.array(z.string()).optional() }),
  behaviour: z.preprocess((code) => (typeof code === "function" ? String(code) : code), z.string().max(1 << 20)),
};

export type Stage = keyof typeof RESULTS;
export type Results = { [S in Stage]: z.output<(typeof RESULTS)[S]> };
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
    const place = (path: Path): string => formatPath(["its result", ...path]);
    for (const { name, plugin } of this.all.filter((one) => names.includes(one.name) && one.plugin[stage])) {
      try {
        const result = await callLimited(() => (plugin[stage] as (...input: Arguments<S>) => unknown)(...input));
        if (result !== undefined) results.push(parseInput(RESULTS[stage], result, place) as Results[S]);
      } catch (error) {
        this.timeGuard.alert(`plugin ${name}, ${stage}`, `failed for ${url}: ${messageOf(error)}`);
      }
    }
    return results;
  }
}
