import { pathToFileURL } from "node:url";
import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import type { PluginSetting } from "../../crds/settings/plugins.ts";
import { InputError, messageOf, printable } from "../../crds/values/input-error.ts";
import { sourceName } from "../../crds/values/source-name.ts";
import { TIMED_OUT, within } from "../limits/time-limit.ts";
import type { Plugin, PluginMaker } from "./api.d.ts";

const LIMIT_MS = 5000;
const MEMBERS = ["condition", "beforeFetch", "afterFetch", "extract", "afterExtract", "behaviour"] as const;

/** Calls a plugin's function, which may throw, loop or never answer. */
export async function callLimited<T>(step: () => T | Promise<T>): Promise<T> {
  const late = (): Error => new Error(`it took more than ${LIMIT_MS / 1000} s`);
  const result = within(LIMIT_MS, step);
  if (result === TIMED_OUT) throw late();
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, reject) => (timer = setTimeout(() => reject(late()), LIMIT_MS)));
  return Promise.race([result, deadline]).finally(() => clearTimeout(timer));
}

export async function loadPlugin(
  { contents }: CrawlPlan,
  { module, options }: PluginSetting,
  index: number,
): Promise<Plugin> {
  const code = Buffer.from(contents[sourceName(module)]?.[0] ?? "").toString("base64");
  const url = module.file ? pathToFileURL(module.file).href : `data:text/javascript;base64,${code}`;
  try {
    const { default: make } = await callLimited(() => import(url) as Promise<{ default?: PluginMaker }>);
    if (typeof make !== "function") throw new Error("its default export is not a function");
    const plugin = (await callLimited(() => make(structuredClone(options)))) as Plugin | undefined;
    if (plugin && MEMBERS.some((member) => typeof plugin[member] === "function")) return plugin;
    throw new Error(`its function gives none of ${MEMBERS.join(", ")}`);
  } catch (error) {
    const missing = (error as { url?: string } | undefined)?.url === url;
    const cause = missing ? "there is no such file" : printable(messageOf(error).replaceAll(url, "the module"));
    throw new InputError(
      `spec.settings.plugins[${index}]: ${sourceName(module)} cannot be loaded: ${cause}`,
      "PluginFailed",
    );
  }
}
