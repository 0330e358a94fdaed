import type { PartitionBy } from "./crawl-job.ts";
import { conditionsIn, domainsOf, type Layer, placeIn, stack } from "./layers.ts";
import { layersOf } from "./parse-layers.ts";
import type { Settings, WrittenSettings } from "./settings.ts";
import { InputError } from "./values/input-error.ts";

function requireIdentity({ identity }: Settings): void {
  const missing = (["contactUrl", "from"] as const).filter((field) => !identity[field]);
  if (missing.length === 0) return;
  const fields = missing.map((field) => `spec.settings.identity.${field}`).join(" and ");
  throw new InputError(
    `${fields}: must be set in the job or its profile, so that site owners can reach whoever is crawling`,
    "IdentityMissing",
  );
}

/** `effective` is the layer over those that it always inherits from. */
function* mistakesIn(layer: Layer, effective: Settings, partitionBy: PartitionBy): Generator<string> {
  const { robots, quotas, plugins } = effective;
  if (layer.settings.robots?.policy === "Custom" && robots.custom === undefined) {
    yield `${placeIn(layer, "robots.custom")}: must be set for the policy Custom`;
  }
  if (layer.settings.robots?.policy === "MostFavoredSet" && robots.agents.length === 0) {
    yield `${placeIn(layer, "robots.agents")}: must be set for the policy MostFavoredSet`;
  }
  const { documents, bytes } = quotas.perDomain;
  if (layer.settings.quotas?.perDomain && documents + bytes > 0 && partitionBy !== "Domain") {
    yield `${placeIn(layer, "quotas.perDomain")}: needs spec.partitionBy: Domain, so that one pod counts all of a domain`;
  }
  if (layer.settings.politeness?.byDomain && partitionBy !== "Domain") {
    yield `${placeIn(layer, "politeness.byDomain")}: needs spec.partitionBy: Domain, so that one pod has all of a domain`;
  }
  const { dedup, output } = effective;
  if (layer.settings.dedup?.digest && !output.formats.includes("WARC")) {
    yield `${placeIn(layer, "dedup.digest")}: needs WARC in output.formats, since only WARC has revisit records`;
  }
  if (
    dedup.conditional &&
    (layer.settings.dedup?.conditional ?? layer.settings.output?.formats) &&
    output.formats.some((format) => format !== "WARC")
  ) {
    yield `${placeIn(layer, "dedup.conditional")}: needs output.formats to be [WARC], since the others would lack the file`;
  }
  const concernsBrowser = layer.settings.browser?.render ?? layer.settings.output?.formats;
  if (concernsBrowser && effective.browser.render !== "Never" && !output.formats.includes("WARC")) {
    const field = layer.settings.output?.formats ? "output.formats" : "browser.render";
    yield `${placeIn(layer, field)}: a browser needs WARC in output.formats, since only WARC can hold a request's body and the list of what a page has loaded`;
  }
  for (const [place, { plugin }] of conditionsIn(layer)) {
    if (plugin && !plugins.some(({ name }) => name === plugin))
      yield `${place}.plugin: there is no plugin named ${plugin}`;
  }
  if (layer.place) return;
  for (const [index, { name }] of plugins.entries()) {
    if (plugins.findIndex((other) => other.name === name) < index)
      yield `plugins[${index}].name: ${name} is used twice`;
  }
  const login = effective.credentials.findIndex(({ form }) => form);
  if (login >= 0 && !effective.fetch.cookies) yield `credentials[${login}].form: needs fetch.cookies`;
  if (effective.fetch.startCookies && !effective.fetch.cookies) yield "fetch.startCookies: needs fetch.cookies";
}

/** What can only be checked once a job is laid over its profile. Throws an InputError. */
export function checkSettings(written: WrittenSettings, partitionBy: PartitionBy): void {
  const layers = layersOf(written);
  const always = Map.groupBy(
    layers.filter(({ when }) => !when),
    ({ domain }) => domain,
  );
  requireIdentity(stack(layers.slice(0, 1)));
  const mistakes = layers.flatMap((layer) => {
    const above = [undefined, ...(layer.domain ? domainsOf(layer.domain) : [])].flatMap(
      (domain) => always.get(domain) ?? [],
    );
    return [...mistakesIn(layer, stack([...above, layer]), partitionBy)];
  });
  if (mistakes.length > 0) throw new InputError(mistakes.map((line) => `spec.settings.${line}`).join("\n"));
}
