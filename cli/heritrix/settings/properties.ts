// What becomes of the plain properties of each kind of module. One that is not here pauses the job.
import { parseDuration } from "../../../crds/values/units.ts";
import type { Role } from "../model/classes.ts";
import { COOKIES, DNS, FTP, hostBandwidth, HTTP } from "./fetchers.ts";
import { IDENTITY } from "./identity.ts";
import {
  bytes,
  count,
  FALSE,
  FOLDERS,
  harmless,
  isTrue,
  MACHINERY,
  number,
  only,
  optional,
  passedOver,
  text,
  time,
  timeOrNever,
  to,
  type Translator,
  type Translators,
  TRUE,
} from "./translators.ts";
import { recordChain } from "./writers.ts";

const ORDER = harmless("it changes only the order. Trawl takes a host breadth first, and embeds before links");
const LOGGING = harmless("it changes only what is logged");

const timeLimit: Translator = (module, key, translation) =>
  translation.setIfLower("limits.duration", count(module, key) * 1000, time(1000)(module, key), parseDuration);

const CONTROLLER: Translators = {
  maxbytesdownload: to("limits.bytes", bytes(1)),
  "maxdocumentdownload maxdocumentsdownload": to("limits.documents", count),
  "maxtimesec maxtimeseconds": timeLimit,
  maxtoethreads: to("fetch.concurrency", number),
  pausethresholdmib: optional(to("output.minFreeSpace", bytes(1 << 20))),
  checkpointintervalminutes: optional((module, key, { job }) => {
    if (number(module, key) > 0) job.checkpoint = { every: time(60_000)(module, key) };
  }),
  recoverpath: (module, key, { job, lists }) => {
    job.recoverFrom = [{ file: lists.pathTo(text(module, key)) }];
  },
  "recoverretainfailures recoverscopeincludes recoverscopeenqueues": harmless(
    "spec.recoverFrom retries failures, and applies the scope to what it queues",
  ),
  "pauseatstart runwhileempty": optional(only(FALSE, "a job starts and ends by itself. spec.state: Paused holds it")),
  independentextractors: optional(only(FALSE, "Trawl gives each document to the one extractor for its kind")),
  settingsdirectory: passedOver,
  "diskpath logspath checkpointspath statepath scratchpath scratchdir checkpointsdir monitorpaths monitorconfigpaths":
    FOLDERS,
  "recorderoutbufferbytes recorderinbufferbytes bdbcachepercent checkpointcopybdbjelogs checkpointonshutdown forgetallbutlatest":
    MACHINERY,
};

/** Heritrix 1 has these in its frontier, and Heritrix 3 in a processor. */
const POLITENESS: Translators = {
  delayfactor: to("politeness.delayFactor", number),
  mindelayms: to("politeness.minDelay", time(1)),
  maxdelayms: to("politeness.maxDelay", time(1)),
  minintervalms: to("politeness.minInterval", time(1)),
  "respectcrawldelayuptosecs respectcrawldelayuptoseconds": to("politeness.maxCrawlDelay", time(1000)),
  totalbandwidthusagekbsec: to("politeness.totalBandwidth", bytes(1024)),
  maxperhostbandwidthusagekbsec: hostBandwidth,
};

const PREFERENCES: Translators = {
  preferenceembedhops: optional(only(/^1$/, "embeds always go before links")),
  preferencedepthhops: optional(only(/^-1$/, "a host is always crawled breadth first")),
};

const FRONTIER: Translators = {
  ...POLITENESS,
  ...PREFERENCES,
  maxretries: to("retry.max", count),
  retrydelayseconds: to("retry.delay", time(1000)),
  holdqueues: to("frontier.order", (module, key) => (isTrue(module, key) ? "SiteFirst" : "Cycle")),
  balancereplenishamount: optional(to("frontier.turn", number)),
  sourcetagseeds: optional(to("scope.sourceTags", isTrue)),
  maxoutlinks: to("extract.maxLinks", number),
  recoverylogenabled: optional(to("logs.recoveryJournal", isTrue)),
  "pauseatstart pauseatfinish": optional(only(FALSE, "a job starts and ends by itself. spec.state: Paused holds it")),
  extractindependently: optional(only(FALSE, "Trawl gives each document to the one extractor for its kind")),
  extract404s: harmless("the links of an error page are not followed either way"),
  errorpenaltyamount: harmless("a failure uses up no more of a quota than any other download"),
  "precedencefloor snoozedeactivatems snoozelongms": ORDER,
  "uriincludedstructure targetreadybacklog dumppendingatclose maxqueuesperreportcategory largestqueuescount": MACHINERY,
};

const logRejected = optional(to("scope.logRejected", isTrue));

const CANDIDATES: Translators = {
  ...PREFERENCES,
  "seedredirectsnewseed seedsredirectnewseeds": to("scope.redirectsAreSeeds", isTrue),
  seedsredirectnewseedsallowtlds: harmless("a redirect to a top-level domain brings in only that host"),
  "overridelogger logtofile": logRejected,
  "scoperejectedurlfilters scoperejectedurlrules": LOGGING,
  scopeembeddedlinks: only(TRUE, "Heritrix then takes every embed. Add an Accept rule with hopPathMatches"),
  processerroroutlinks: only(FALSE, "Trawl follows no links of an error page. extract.errorPages takes its embeds"),
};

const forms: Translator = (module, _, translation) => {
  const getsOnly = module.flag("extractonlyformgets", true);
  translation.set("extract.forms", module.flag("ignoreformactionurls", false) ? "None" : getsOnly ? "Get" : "All");
};

const EXTRACTOR: Translators = {
  "ignoreformactionurls extractonlyformgets": forms,
  treatframesasembedlinks: to("extract.framesAsEmbeds", isTrue),
  "extractvalueattributes overlyeagerlinkdetection": to("extract.formValues", isTrue),
  obeyrelnofollow: only(FALSE, "Trawl follows links with rel=nofollow. Keep it from them with Reject rules"),
  inferrootpage: only(FALSE, "Trawl does not ask for each host's front page. Add them as seeds"),
  "maxelementlength maxattributenamelength maxattributevallength ignoreunexpectedhtml enablelenientextraction":
    harmless("Trawl reads a page as browsers do"),
  "rejectrelativematchingregexlist rejectrelativeignorelist maximumcandidatelength": harmless(
    "it spares some wrong guesses, as extract.maxFailedGuesses does",
  ),
};

const WRITER: Translators = {
  chain: recordChain,
  compress: to("output.compress", isTrue),
  prefix: optional(to("output.prefix", text)),
  "maxsizebytes maxfilesizebytes": to("output.maxFileSize", bytes(1)),
  poolmaxactive: optional(to("output.poolSize", number)),
  writerequests: to("output.warc.requests", isTrue),
  writemetadata: to("output.warc.metadata", isTrue),
  writemetadataoutlinks: optional(only(TRUE, "a metadata record always has the links")),
  "totalbytestowrite maxtotalbytestowrite": only(
    /^0$/,
    "Trawl counts what is downloaded, not what is written. Set limits.bytes",
  ),
  skipidenticaldigests: only(FALSE, "Trawl writes a duplicate, or a revisit record in its place. See dedup.digest"),
  "writerevisitforidenticaldigests writerevisitfornotmodified": harmless(
    "it needs an earlier crawl: see spec.dedupAgainst, spec.dedupIndexes and dedup",
  ),
  metadataitems: harmless("a file's header has the job's name, description and identity alone"),
  "path directory storepaths suffix template": FOLDERS,
  "casesensitive casesensitivefilesystem charactermap contenttypemap directoryfile dotbegin dotend hostdirectory createhostdirectory hostmap maxpathlength maxsegmentlength maxseglength portdirectory createportdirectory suffixatend toolongdirectory underscoreset":
    harmless("Trawl names a mirror's files in its own way"),
  "poolmaxwait maxwaitforidlems frequentflushes writebuffersize startnewfilesoncheckpoint": MACHINERY,
};

const RULE: Translators = {
  surtsdumpfile: FOLDERS,
  logtofile: logRejected,
  "logextrainfo recorddecidingrule": LOGGING,
  "rereadseedsonconfig rebuildonreconfig": optional(only(TRUE, "edits always take effect")),
  sourcecheckinterval: harmless("the list is read once, into the job. Edits of the job take effect at once"),
  timeoutperregexseconds: MACHINERY,
  "addbeforeremovingw3xsubdomain addbeforeaddingw3subdomain allowsubdomainsrewrite": only(
    TRUE,
    "Trawl keeps a seed's own prefix beside its www. twin. Check the scope",
  ),
};

const BY_ROLE: Partial<Record<Role, Translators>> = {
  metadata: IDENTITY,
  controller: CONTROLLER,
  runtimeLimit: {
    "runtimesec runtimeseconds": timeLimit,
    "endoperation expirationoperation": harmless("a job ends at limits.duration"),
  },
  seeds: { sourcetagseeds: optional(to("scope.sourceTags", isTrue)), blockawaitingseedlines: MACHINERY },
  scope: RULE,
  rule: RULE,
  scoper: { logtofile: logRejected },
  preselector: { recheckscope: to("scope.recheck", isTrue), "overridelogger logtofile": logRejected },
  preconditions: {
    ipvaliditydurationseconds: to("fetch.dnsRefresh", timeOrNever(1000)),
    "robotvaliditydurationseconds robotsvaliditydurationseconds": to("robots.refresh", timeOrNever(1000)),
  },
  preparer: { ...PREFERENCES, logtofile: LOGGING },
  candidates: CANDIDATES,
  disposition: POLITENESS,
  frontier: FRONTIER,
  // Either way, nothing more is fetched.
  quota: { forceretire: passedOver },
  queuePolicy: { "defertoprevious parallelqueuesrandomassignment": MACHINERY },
  dns: DNS,
  http: { ...HTTP, ...COOKIES },
  ftp: FTP,
  cookies: COOKIES,
  extractor: EXTRACTOR,
  writer: WRITER,
  reporting: { intervalseconds: optional(to("logs.progressEvery", time(1000))) },
};

/** For every other property of the roles in which none can change the crawl. */
const FOR_THE_REST: Partial<Record<Role, Translator>> = { machinery: MACHINERY, precedence: ORDER, reporting: LOGGING };

const TRANSLATORS = new Map<string, Translator>(
  Object.entries(BY_ROLE).flatMap(([role, translators]) =>
    Object.entries(translators).flatMap(([keys, translator]) =>
      keys.split(" ").map((key) => [`${role} ${key}`, translator] as const),
    ),
  ),
);

export function translatorFor(role: Role, key: string): Translator | undefined {
  return key === "comment" ? passedOver : (TRANSLATORS.get(`${role} ${key}`) ?? FOR_THE_REST[role]);
}
