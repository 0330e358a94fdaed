// Small Heritrix jobs, written for these tests.

export const object = (name, kind, inner = "") =>
  `<newObject name="${name}" class="org.archive.${kind}">${inner}</newObject>\n`;
export const values = (all) =>
  Object.entries(all)
    .map(([name, value]) => `<string name="${name}">${value}</string>\n`)
    .join("");

export function orderXml({ rules = "", more = "", refinements = "" } = {}) {
  const scope =
    object("reject", "RejectDecideRule") +
    object("surts", "SurtPrefixedDecideRule") +
    object("hops", "TooManyHopsDecideRule", values({ "max-hops": 2 })) +
    rules;
  return `<?xml version="1.0" encoding="UTF-8"?>
<crawl-order><meta><name>Städte 2008</name></meta>${refinements}<controller>
${values({ "max-document-download": 500, "bdb-cache-percent": 60 })}
${object("scope", "DecidingScope", values({ seedsfile: "seeds.txt" }) + object("decide-rules", "DecideRuleSequence", `<map name="rules">${scope}</map>`))}
<map name="http-headers">${values({ "user-agent": "Mozilla/5.0 (compatible; citybot/2 +http://example.org/bot)", from: "bot@example.org" })}</map>
${object("frontier", "BdbFrontier", values({ "delay-factor": "0.0", "min-delay-ms": 0, "max-retries": 1 }))}
<map name="extract-processors">${object("HTML", "ExtractorHTML")}</map>
<map name="write-processors">${object("Archiver", "ARCWriterProcessor", values({ prefix: "CITY" }))}</map>
${more}</controller></crawl-order>`;
}

export const properties = (all) =>
  Object.entries(all)
    .map(([name, value]) =>
      String(value).startsWith("<")
        ? `<property name="${name}">${value}</property>`
        : `<property name="${name}" value="${value}"/>`,
    )
    .join("\n");
export const bean = (kind, all = {}, id) =>
  `<bean ${id ? `id="${id}" ` : ""}class="org.archive.${kind}">${properties(all)}</bean>\n`;
export const list = (...items) =>
  `<list>${items.map((item) => (item.startsWith("<") ? item : `<value>${item}</value>`)).join("")}</list>`;
export const map = (all) =>
  `<map>${Object.entries(all)
    .map(([key, value]) => `<entry key="${key}" value="${value}"/>`)
    .join("")}</map>`;
export const beans = (...all) => `<beans xmlns="http://www.springframework.org/schema/beans">\n${all.join("")}</beans>`;

/** The configurations of the public data, with what each says. */
export const PUBLIC_CONFIGURATIONS = {
  "heritrix-1.14-default.order.xml": {
    politeness: { delayFactor: 4, minDelay: "2s", maxDelay: "20s" },
    retry: { max: 30, delay: "15m" },
    limits: { documents: 0 },
    scope: {
      preset: "Prefix",
      seedsAsPrefixes: true,
      maxHops: 20,
      maxTransHops: 3,
      maxPathRepeats: 2,
      maxPathDepth: 20,
    },
    output: { formats: ["ARC"], compress: true },
  },
  "webcurator-default.order.xml": {
    politeness: { delayFactor: 5, minDelay: "300ms", maxDelay: "300ms" },
    retry: { max: 3, delay: "9s" },
    limits: { documents: 5000 },
    scope: {
      preset: "Prefix",
      seedsAsPrefixes: true,
      maxHops: 25,
      maxTransHops: 5,
      maxPathRepeats: 3,
      maxPathDepth: 20,
    },
    output: { formats: ["ARC"], compress: false },
  },
  "h1-webcurator-2008/reports/order.xml": {
    politeness: { delayFactor: 5, minDelay: "300ms", maxDelay: "300ms" },
    limits: { documents: 5000 },
    scope: { preset: "Prefix", maxHops: 25, maxTransHops: 5, maxPathRepeats: 3 },
    canonicalization: { rules: [] },
    output: { formats: ["WARC"] },
  },
  "heritrix3-default.cxml": {
    politeness: { delayFactor: 5, minDelay: "3s", maxDelay: "30s", maxCrawlDelay: "5m" },
    scope: {
      preset: "Prefix",
      seedsAsPrefixes: true,
      maxHops: 20,
      maxTransHops: 2,
      maxPathRepeats: 2,
      maxPathDepth: 20,
    },
  },
  "webcurator-default.cxml": {
    politeness: { delayFactor: 5, minDelay: "3s", maxDelay: "30s", hostBandwidth: "800Ki" },
    retry: { max: 5, delay: "5m" },
    limits: { bytes: 0, documents: 0 },
    scope: {
      maxHops: 20,
      maxTransHops: 2,
      rules: [
        { decision: "Reject", uriMatches: ".*\\.rss.*" },
        ...Array(3).fill({ decision: "Reject" }),
        { decision: "Accept", uriMatches: ".*\\.rss.*" },
        { decision: "Reject", pathRepeatsOver: 2 },
        { decision: "Reject", pathDepthOver: 20 },
      ],
    },
  },
};

export const rule = (kind, all, id) => bean(`${kind}DecideRule`, all, id);
export const ref = (name) => `<ref bean="${name}"/>`;
export const ownBean = (kind, all, id) => bean(kind, all, id).replace("org.archive.", "org.example.");
export const overrides = (...lines) =>
  bean("PropertyOverrideConfigurer", { properties: `<value>\n${lines.join("\n")}\n</value>` });
export const sheet = (name, changes, ...prefixes) =>
  bean("Sheet", { map: map(changes) }, name) +
  bean("SurtPrefixesSheetAssociation", { surtPrefixes: list(...prefixes), targetSheetNames: list(name) });

export const USUAL_RULES = [rule("Reject"), rule("SurtPrefixed"), rule("TooManyHops"), rule("Transclusion")];

/** A whole job of Heritrix 3. Each of `parts` replaces the bean or the list of that name. */
export function crawlerBeans(parts = {}, ...more) {
  const {
    rules = USUAL_RULES,
    writers = [bean("WARCWriterProcessor", {}, "warcWriter")],
    fetching = [],
    ...named
  } = parts;
  const all = {
    metadata: bean("CrawlMetadata", { operatorContactUrl: "http://example.org/bot" }, "metadata"),
    seeds: bean("TextSeedModule", { textSource: bean("ConfigFile", { path: "seeds.txt" }) }, "seeds"),
    scope: bean("DecideRuleSequence", { rules: list(...rules) }, "scope"),
    fetchHttp: bean("FetchHTTP", {}, "fetchHttp"),
    extractorHtml: bean("ExtractorHTML", {}, "extractorHtml"),
    disposition: bean("DispositionProcessor", {}, "disposition"),
    frontier: bean("BdbFrontier", {}, "frontier"),
    ...named,
  };
  return beans(
    ...Object.values(all),
    bean("FetchChain", { processors: list(ref("fetchHttp"), ref("extractorHtml"), ...fetching) }),
    bean("DispositionChain", { processors: list(...writers, ref("disposition")) }),
    ...more,
  );
}

/** A whole job of Heritrix 1, with another scope. */
export function orderWith(scope) {
  return orderXml().replace(/<newObject name="scope"[^]*?(?=<map name="http-headers")/, () => scope);
}
