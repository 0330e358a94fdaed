// What becomes of each plain property, by its name as `keyOf` gives it.
import { InputError } from "../../crds/values/input-error.ts";
import { exactDuration, exactSize } from "../../crds/values/units.ts";
import { ANY_LENGTH } from "./heritrix-defaults.ts";
import { fromJavaRegex } from "./java-regex.ts";
import { linesOf } from "./lists.ts";
import { isTrue, type Module, textsOf, type Value } from "./module.ts";
import type { Translation } from "./translation.ts";

/** Throws an InputError with the reason if it cannot carry the value over. */
type PropertyTranslator = (text: string, translation: Translation, module: Module, value: Value) => void;

function number(text: string): number {
  if (!/^-?\d+(\.\d+)?$/.test(text)) throw new InputError("it is not a number");
  return Number(text);
}

const to =
  (path: string, convert: (text: string) => unknown): PropertyTranslator =>
  (text, translation) =>
    translation.set(path, convert(text));
const time =
  (unitMs: number) =>
  (text: string): string =>
    exactDuration(Math.max(0, number(text)) * unitMs);
const bytes =
  (unit: number) =>
  (text: string): string | number =>
    exactSize(Math.max(0, number(text)) * unit);
const count = (text: string): number => Math.max(0, number(text));
const isFalse = (text: string): boolean => !isTrue(text);

function leftOut(reason: string): PropertyTranslator {
  return () => {
    throw new InputError(reason);
  };
}

/** For a setting that Trawl has one value of. */
function fixed(same: RegExp, otherwise: string): PropertyTranslator {
  return (text) => {
    if (!same.test(text)) throw new InputError(otherwise);
  };
}

const ROBOTS: Record<string, string> = {
  classic: "Obey",
  obey: "Obey",
  robotstxtonly: "Obey",
  ignore: "Ignore",
  custom: "Custom",
  "most-favored": "MostFavored",
  "most-favored-set": "MostFavoredSet",
};

const robotsPolicy: PropertyTranslator = (text, translation) => {
  translation.set("robots.policy", ROBOTS[text.toLowerCase()] ?? text);
  if (/^robotsTxtOnly$/i.test(text)) translation.set("robots.metaTags", false);
};

/** The name stays, since sites' robots.txt files may speak to it. */
const userAgent: PropertyTranslator = (text, translation) => {
  const contact = /\+(https?:\/\/[^\s;)]+|@OPERATOR_CONTACT_URL@|PROJECT_URL_HERE|\$\{.*?\})/.exec(text)?.[1];
  if (!contact) throw new InputError("it has no contact URL after a +");
  const form = text.replace(contact, "{contactUrl}").replace(/@VERSION@|\$\{heritrix\.version\}/, "{version}");
  translation.set("identity.userAgent", form);
  const agent = /\(compatible; *([A-Za-z_-]+)|^(?!Mozilla)([A-Za-z_-]+)/.exec(text);
  if (agent) translation.set("identity.agent", agent[1] ?? agent[2]);
  if (contact.startsWith("http")) translation.set("identity.contactUrl", contact);
};

const headers: PropertyTranslator = (_, translation, __, value) => {
  const pairs = textsOf(value).map((line) => line.split(/\s*:\s*(.*)/, 2) as [string, string]);
  translation.set("fetch.headers", Object.fromEntries(pairs));
};

const seeds: PropertyTranslator = (_, translation, __, value) => {
  if (translation.isOverlay) throw new InputError("seeds cannot differ within a job");
  for (const line of linesOf(value, translation)) translation.findings.seeds.push(line);
};

const budget: PropertyTranslator = (text, translation, module) => {
  const cost = module.peekText("costpolicy") ?? "Unit";
  if (number(text) < 0 || cost.includes("Zero")) return;
  if (!cost.includes("Unit")) throw new InputError("Trawl counts documents, and this job has another cost policy");
  translation.set("quotas.perHost.documents", number(text));
};

/** Heritrix's -1 and Trawl's 0 are no limit. */
const quota =
  (field: string, convert: (text: string) => unknown): PropertyTranslator =>
  (text, translation) => {
    if (number(text) > 0) translation.set(`quotas.perHost.${field}`, convert(text));
  };

const rejectWhen =
  (conditions: (text: string) => object | false): PropertyTranslator =>
  (text, translation) => {
    const when = conditions(text);
    if (when) translation.append("scope.rules", { decision: "Reject", ...when });
  };

const forms: PropertyTranslator = (_, translation, module) =>
  translation.set(
    "extract.forms",
    module.flag("ignoreformactionurls", false) ? "None" : module.flag("extractonlyformgets", true) ? "Get" : "All",
  );

const TRANSLATORS: Record<string, PropertyTranslator> = {
  "name jobname": () => undefined,
  description: (text, translation) => {
    translation.job.description = text.slice(0, 2048);
  },
  operatorcontacturl: to("identity.contactUrl", String),
  "from operatorfrom": to("identity.from", String),
  "useragent useragenttemplate": userAgent,
  "seedsfile textsource": seeds,
  checkpointintervalminutes: (text, translation) => {
    if (number(text) > 0) translation.job.checkpoint = { every: time(60_000)(text) };
  },
  recoverpath: (text, translation) => {
    translation.job.recoverFrom = [{ file: translation.pathTo(text) }];
  },

  maxbytesdownload: to("limits.bytes", bytes(1)),
  "maxdocumentdownload maxdocumentsdownload": to("limits.documents", count),
  "maxtimesec maxtimeseconds": to("limits.duration", time(1000)),
  queuetotalbudget: budget,
  "hostmaxfetchsuccesses servermaxfetchsuccesses groupmaxfetchsuccesses maxdocs": quota("documents", count),
  "hostmaxsuccesskb servermaxsuccesskb groupmaxsuccesskb hostmaxallkb servermaxallkb groupmaxallkb": quota(
    "bytes",
    bytes(1024),
  ),
  "hostmaxfetchresponses servermaxfetchresponses groupmaxfetchresponses": quota("documents", count),

  delayfactor: to("politeness.delayFactor", number),
  mindelayms: to("politeness.minDelay", time(1)),
  maxdelayms: to("politeness.maxDelay", time(1)),
  minintervalms: to("politeness.minInterval", time(1)),
  "respectcrawldelayuptosecs respectcrawldelayuptoseconds": to("politeness.maxCrawlDelay", time(1000)),
  totalbandwidthusagekbsec: to("politeness.totalBandwidth", bytes(1024)),
  maxperhostbandwidthusagekbsec: to("politeness.hostBandwidth", bytes(1024)),
  maxretries: to("retry.max", count),
  retrydelayseconds: to("retry.delay", time(1000)),
  "type robotspolicyname": robotsPolicy,
  masquerade: to("robots.masquerade", isTrue),
  customrobots: (text, translation, _, value) =>
    translation.set("robots.custom", typeof value === "string" ? text : (value as Module).text("value")),
  useragents: (_, translation, __, value) => translation.set("robots.agents", textsOf(value)),
  obeymetarobotsnofollow: to("robots.metaTags", isTrue),
  "robotvaliditydurationseconds robotsvaliditydurationseconds": to("robots.refresh", time(1000)),
  calculaterobotsonly: (text, translation) => void (isTrue(text) && translation.set("robots.policy", "Ignore")),

  holdqueues: to("frontier.order", (text) => (isTrue(text) ? "SiteFirst" : "Cycle")),
  balancereplenishamount: to("frontier.turn", number),
  sourcetagseeds: to("scope.sourceTags", isTrue),
  "seedredirectsnewseed seedsredirectnewseeds": to("scope.redirectsAreSeeds", isTrue),
  recheckscope: to("scope.recheck", isTrue),
  "overridelogger logtofile": to("scope.logRejected", isTrue),
  "blockall forceretire": (text, translation, module, value) => {
    if (!module.kind.endsWith("QuotaEnforcer"))
      rejectWhen(() => isTrue(text) && { always: true })(text, translation, module, value);
  },
  blockbyregex: rejectWhen((text) => ({ uriMatches: fromJavaRegex(text) })),
  allowbyregex: rejectWhen((text) => ({ uriMatches: fromJavaRegex(text), not: true })),

  maxtoethreads: to("fetch.concurrency", number),
  timeoutseconds: to("fetch.timeout", time(1000)),
  sotimeoutms: to("fetch.idleTimeout", time(1)),
  maxlengthbytes: to("fetch.maxLength", (text) => bytes(1)(text) || ANY_LENGTH),
  ipvaliditydurationseconds: to("fetch.dnsRefresh", time(1000)),
  "trustlevel ssltrustlevel": to(
    "fetch.tls.trust",
    (text) => text.charAt(0).toUpperCase() + text.slice(1).toLowerCase(),
  ),
  acceptheaders: headers,
  sendreferer: to("fetch.referer", isTrue),
  ignorecookies: to("fetch.cookies", isFalse),
  extractfromdirs: to("extract.ftpListings", isTrue),
  extractparent: to("extract.ftpParent", isTrue),
  "ignoreformactionurls extractonlyformgets": forms,
  maxoutlinks: to("extract.maxLinks", number),

  compress: to("output.compress", isTrue),
  prefix: to("output.prefix", String),
  "maxsizebytes maxfilesizebytes": to("output.maxFileSize", bytes(1)),
  poolmaxactive: to("output.poolSize", number),
  writerequests: to("output.warc.requests", isTrue),
  writemetadata: to("output.warc.metadata", isTrue),
  pausethresholdmib: to("output.minFreeSpace", bytes(1 << 20)),
  intervalseconds: to("logs.progressEvery", time(1000)),
  recoverylogenabled: to("logs.recoveryJournal", isTrue),

  "digestcontent sha1content": fixed(/^true$/, "Trawl always takes digests"),
  digestalgorithm: fixed(/^sha-?1$/i, "Trawl's digests are SHA-1"),
  "pauseatstart pauseatfinish runwhileempty": fixed(
    /^false$/,
    "a job starts and ends by itself. spec.state: Paused holds it",
  ),
  "totalbytestowrite maxtotalbytestowrite": fixed(/^0$/, "limits.bytes counts what is downloaded, not what is written"),
  "fetchbandwidth maxfetchkbsec": fixed(
    /^0$/,
    "Trawl slows no single fetch down. politeness.hostBandwidth waits between them",
  ),
  sendrange: fixed(/^false$/, "Trawl sends no Range header"),
  sendconnectionclose: fixed(/^false$/, "Trawl keeps connections alive"),
  alsocheckvia: fixed(/^false$/, "Trawl judges a URI by itself. A rule with viaMatches can stand for it"),
  "extractjavascript treatframesasembedlinks extractvalueattributes": fixed(
    /^true$/,
    "Trawl's HTML extractor always does that",
  ),
  skipidenticaldigests: fixed(/^false$/, "dedup.digest writes a revisit record in place of a duplicate"),
  preferenceembedhops: fixed(/^1$/, "embeds always go before links"),
  preferencedepthhops: fixed(/^-1$/, "a host is always crawled breadth first"),
  "rereadseedsonconfig rebuildonreconfig": fixed(/^true$/, "edits always take effect"),
  "sendifmodifiedsince sendifnonematch writerevisitforidenticaldigests writerevisitfornotmodified": leftOut(
    "it needs an earlier crawl: see spec.dedupAgainst, spec.dedupIndexes and dedup",
  ),
  "operator organization audience date": leftOut("archives name the job, its description and its identity"),
  "diskpath logspath checkpointspath statepath scratchpath scratchdir path dir directory storepaths checkpointsdir reportsdir surtsdumpfile suffix template":
    leftOut("Trawl's folders and file names are fixed; see output.paths"),
  "recorderoutbufferbytes recorderinbufferbytes bdbcachepercent cachepercent cachesize usesharedcache expectedconcurrency usebdbforcookies uriincludedstructure checkpointcopybdbjelogs targetreadybacklog poolmaxwait maxwaitforidlems blockawaitingseedlines dumppendingatclose":
    leftOut("it tunes Heritrix's own machinery"),
  "costpolicy errorpenaltyamount queueassignmentpolicy forcequeueassignment snoozedeactivatems snoozelongms precedencefloor":
    leftOut("Trawl has one queue for each host, and counts visits"),
  "recoverretainfailures recoverscopeincludes recoverscopeenqueues": leftOut(
    "spec.recoverFrom retries failures, and applies the scope to what it queues",
  ),
  defaultencoding: leftOut("Trawl finds a page's encoding as browsers do"),
  "loadcookiesfromfile savecookiestofile cookiesloadfile cookiessavefile": leftOut(
    "cookies are kept in the crawl's state. An override's fetch.headers can give one",
  ),
};

export const TRANSLATOR_BY_KEY = new Map(
  Object.entries(TRANSLATORS).flatMap(([keys, translator]) => keys.split(" ").map((key) => [key, translator] as const)),
);
