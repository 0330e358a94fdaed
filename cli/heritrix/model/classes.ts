// The classes that the importer knows, by the part that each plays in a crawl.

const negatable = (names: string): string => names.replace(/\w+/g, "$& Not$&");
const ending = (names: string, suffix: string): string => names.replace(/\w+/g, `$&${suffix}`);

const DECIDE_RULES = [
  "Accept Reject TooManyHops Transclusion PathologicalPath TooManyPathSegments PrerequisiteAccept SeedAccept HasVia",
  "SchemeNotInSet FetchStatus ViaSurtPrefixed ScopePlusOne Filter HopsPathMatchesRegex HopsPathMatchesRegExp",
  "ContentTypeMatchesRegex ContentTypeMatchesRegExp ContentTypeNotMatchesRegex ContentTypeNotMatchesRegExp",
  "FetchStatusMatchesRegex FetchStatusMatchesRegExp FetchStatusNotMatchesRegex FetchStatusNotMatchesRegExp",
  negatable("MatchesRegex MatchesRegExp MatchesListRegex MatchesListRegExp MatchesFilePattern MatchesStatusCode"),
  negatable("SurtPrefixed OnHosts OnDomains"),
].join(" ");

const FILTERS =
  "Or Deciding URIRegExp URIListRegExp ContentTypeRegExp FilePattern PathDepth PathologicalPath SurtPrefix Transclusion";

const CLASSES = {
  metadata: "CrawlMetadata",
  controller: "CrawlOrder CrawlController CrawlLimitEnforcer CheckpointService DiskSpaceMonitor",
  runtimeLimit: "RuntimeLimitEnforcer",
  seeds: "TextSeedModule",
  chain: "CandidateChain FetchChain DispositionChain",
  scope: "DecidingScope BroadScope DomainScope HostScope PathScope SurtPrefixScope",
  rule: `DecideRuleSequence ${ending(DECIDE_RULES, "DecideRule")} ${ending(FILTERS, "Filter")}`,
  scoper: "CandidateScoper",
  preselector: "Preselector",
  preconditions: "PreconditionEnforcer",
  preparer: "FrontierPreparer",
  candidates: "CandidatesProcessor LinksScoper FrontierScheduler",
  disposition: "DispositionProcessor CrawlStateUpdater",
  frontier: "BdbFrontier HostQueuesFrontier DomainSensitiveFrontier",
  quota: "QuotaEnforcer",
  queuePolicy: ending("Hostname SurtAuthority AssignmentLevelSurt TopmostAssignedSurt", "QueueAssignmentPolicy"),
  costPolicy: ending("Unit Zero Wag AntiCalendar", "CostAssignmentPolicy"),
  precedence: ending("BaseUri CostUri HopsUri BaseQueue HighestUriQueue SuccessCountsQueue", "PrecedencePolicy"),
  robots: `RobotsHonoringPolicy RobotsTxtOnlyPolicy ${ending("Obey Ignore Custom MostFavored", "RobotsPolicy")}`,
  dns: "FetchDNS",
  http: "FetchHTTP FetchHTTP2",
  ftp: "FetchFTP",
  cookies: "BdbCookieStore BdbCookieStorage SimpleCookieStore SimpleCookieStorage",
  credentialStore: "CredentialStore",
  credential: "Rfc2617Credential HttpAuthenticationCredential HtmlFormCredential",
  extractor:
    "ExtractorHTTP ExtractorHTML JerichoExtractorHTML AggressiveExtractorHTML ExtractorCSS ExtractorJS " +
    "ConfigurableExtractorJS ExtractorSWF ExtractorPDF ExtractorXML ExtractorSitemap ExtractorRobotsTxt " +
    "ExtractorUniversal ExtractorDOC ExtractorImpliedURI",
  writer:
    "ARCWriterProcessor WARCWriterProcessor WARCWriterChainProcessor ExperimentalWARCWriterProcessor " +
    "ExperimentalV10WARCWriterProcessor MirrorWriterProcessor",
  recordBuilder: ending(
    "DnsResponse HttpResponse WhoisResponse FtpControlConversation FtpResponse Revisit HttpRequest Metadata",
    "RecordBuilder",
  ),
  digestHistory: "ContentDigestHistoryLoader",
  canonicalizer: "RulesCanonicalizationPolicy",
  canonicalRule:
    "LowercaseRule StripWWWRule StripWWWNRule StripSessionIDs StripSessionCFIDs StripUserinfoRule " +
    "StripExtraSlashes FixupQueryStr FixupQueryString RegexRule",
  resource: "ConfigPath ConfigFile ConfigString",
  sheet: "Sheet",
  reporting: "StatisticsTracker CrawlerLoggerModule BufferedCrawlerLoggerModule",
  /** Heritrix's own storage and bookkeeping. */
  machinery:
    "BdbModule BdbServerCache DefaultServerCache SheetOverlaysManager ConfigPathConfigurer " +
    "BdbContentDigestHistory ContentDigestHistoryStorer " +
    ending("Bdb Bloom Mem FP MemFPMerge DiskFPMerge", "UriUniqFilter"),
};

export type Role = keyof typeof CLASSES;

export const ROLES = new Map(
  Object.entries(CLASSES).flatMap(([role, kinds]) => kinds.split(" ").map((kind) => [kind, role as Role] as const)),
);

/** Institutions' subclasses that differ from Heritrix's in nothing that matters here, or in what the importer allows for. */
export const KNOWN_SUBCLASSES: [packages: RegExp, bases: Record<string, string>][] = [
  [
    /^dk\.netarkivet\./,
    {
      NasCrawlMetadata: "CrawlMetadata",
      NasWARCProcessor: "WARCWriterProcessor",
      WARCWriterProcessor: "WARCWriterProcessor",
      PrerequisiteIgnoringQuotaEnforcer: "QuotaEnforcer",
      DomainnameQueueAssignmentPolicy: "AssignmentLevelSurtQueueAssignmentPolicy",
      SeedUriDomainnameQueueAssignmentPolicy: "AssignmentLevelSurtQueueAssignmentPolicy",
      OnNSDomainsDecideRule: "OnDomainsDecideRule",
      NASSurtPrefixedDecideRule: "SurtPrefixedDecideRule",
      IcelandicExtractorJS: "ConfigurableExtractorJS",
    },
  ],
  [
    /^uk\.bl\.wap\./,
    {
      AccountableDecideRuleSequence: "DecideRuleSequence",
      WatchedFileSurtPrefixedDecideRule: "SurtPrefixedDecideRule",
      MatchesListRegexDecideRule: "MatchesListRegexDecideRule",
      ModifiedDispositionProcessor: "DispositionProcessor",
      ExtendedWARCWriterProcessor: "WARCWriterChainProcessor",
      RobotsTxtSitemapExtractor: "ExtractorRobotsTxt",
      SitemapExtractor: "ExtractorSitemap",
    },
  ],
];

/** Classes with no counterpart whose absence changes nothing in the archive, by their full names. */
export const HARMLESS_CLASSES: [className: RegExp, reason: string][] = [
  [/^org\.archive\..*ActionDirectory$/, "`trawl frontier add` and edits of the job take its place"],
  [/^org\.archive\..*LowDiskPauseProcessor$/, "output.minFreeSpace takes its place"],
  [
    /^org\.archive\..*(FetchHistory|PersistStore|PersistLog)Processor$/,
    "Trawl keeps its own history, for spec.dedupAgainst",
  ],
  [/^org\.archive\..*(Report|CrawlLogFeed)$/, "it only reports. Trawl has its own logs, reports and metrics"],
  [
    /^(dk\.netarkivet|uk\.bl\.wap)\..*(ContentSizeAnnotationPostProcessor|(Ip|CountryCode)Annotator|MetricsExporterBean)$/,
    "it only reports. Trawl has its own logs, reports and metrics",
  ],
];

/** Classes that are no subclass of any that is known, whatever their names or properties suggest. */
export const NEVER_GUESSED: [kind: RegExp, advice: string][] = [
  [
    /PersistLoad|DeDuplicator/,
    "what earlier crawls have would be stored again. Name them in spec.dedupAgainst or spec.dedupIndexes",
  ],
  [/CrawlMapper$/, "this crawler took only a share of the hosts. Run one job with all the seeds, and spec.replicas"],
  [/^AdaptiveRevisit|(Change|Wait)Evaluator$|^Rescheduling/, "it fetches URIs again. See the settings under revisit"],
];

/** What to do about a class that is not known, by its short name. */
export const ADVICE: [kind: RegExp, advice: string][] = [
  ...NEVER_GUESSED,
  [/QueueAssignmentPolicy/, "Trawl keeps its delays and quotas by host or by domain. See politeness and quotas"],
  [/^FirstNamedRobotsPolicy$/, "Trawl has no such policy. See robots.policy and identity.agent"],
  [/^Fetch/, "Trawl fetches only by DNS, HTTP and FTP"],
  [/Extractor/, "Trawl has no such extractor. Turn on one under extract, or write a plugin"],
  [/^NoopUriUniqFilter$/, "Trawl fetches each URI once. See the settings under revisit"],
  [/DecideRule|(?<!Uniq)Filter$/, "Trawl has no such rule. Write one with other conditions, or a plugin"],
];
