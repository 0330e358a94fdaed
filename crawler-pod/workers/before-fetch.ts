import type { Alert } from "../limits/time-guard.ts";
import { uriForPlugin } from "../plugins/plugins.ts";
import type { Results } from "../plugins/results.ts";
import type { Rulebook } from "../rules/rulebook.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";

/** The plugins' stage before a fetch. It runs in a worker like the others, where one that hangs can be ended. */
export interface BeforeFetchTask {
  uri: CrawlUri;
  plugins: { names: string[] };
}

export interface BeforeFetchResult {
  results: Results["beforeFetch"][];
  alerts: Alert[];
}

export async function runBeforeFetch({ uri, plugins }: BeforeFetchTask, rules: Rulebook): Promise<BeforeFetchResult> {
  const results = await rules.plugins.run(plugins.names, "beforeFetch", uri.url, uriForPlugin(uri));
  return { results, alerts: rules.timeGuard.takeAlerts() };
}
