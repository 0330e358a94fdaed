import { parseEmbeds } from "../logs/embeds-log.ts";
import { hostOf } from "../uri/url-parts.ts";
import { type Diagnosis, diagnose, type EndedUri, type Role, roleOf, standingOf } from "./gap.ts";
import type { ReadLog } from "./logged-gaps.ts";

/** Past these, hosts are put together and the counts of pages are lower bounds, so that a pod's memory suffices. */
const MAX_GROUPS = 100_000;
export const MAX_REMEMBERED = 300_000;
/** Of style sheets, scripts, frames and redirects in each other. */
const MAX_DEPTH = 8;
const OTHER_HOSTS = "(other hosts)";

export interface Gap extends Diagnosis, Pick<EndedUri, "url" | "hops" | "via" | "status"> {
  role: Exclude<Role, "guess">;
}

/** The gaps of one host that have one reason. */
export interface GapGroup extends Diagnosis {
  host: string;
  uris: number;
  /** Those that are missing, and those that lack a part. */
  pages: number;
  example: Pick<Gap, "url" | "via" | "role">;
}

export interface GapSummary {
  uris: number;
  pages: number;
  /** More pages may be affected than are counted. */
  pagesAtLeast: boolean;
  /** Those that affect the most pages come first. */
  groups: GapGroup[];
}

export interface SummaryOptions {
  /** Is told of each gap, once. */
  onGap?: (gap: Gap) => void;
  remembered?: number;
}

/** A URI that is not archived well. `group` is unset until it is known to be needed. */
interface Candidate {
  uri: EndedUri;
  group?: GapGroup;
  /** A page of the embeds log needs it. */
  reached?: true;
}

/** A seed, or else the shortest URL, so that the example is the same in whatever order the gaps come. */
function isBetterExample(one: GapGroup["example"], other: GapGroup["example"]): boolean {
  const order = Number(other.role === "seed") - Number(one.role === "seed") || one.url.length - other.url.length;
  return order === 0 ? one.url < other.url : order < 0;
}

class Summarizer {
  private readonly groups = new Map<string, GapGroup>();
  private readonly candidates = new Map<string, Candidate>();
  /** What each part lacks, by itself or through its own parts. */
  private readonly lacking = new Map<string, Set<GapGroup>>();
  private readonly affected = new Map<string, GapGroup[]>();
  private readonly options: SummaryOptions;
  private readonly room: number;
  private uris = 0;
  private pages = 0;
  private isFull = false;

  constructor(options: SummaryOptions) {
    this.options = options;
    this.room = options.remembered ?? MAX_REMEMBERED;
  }

  get isEmpty(): boolean {
    return this.candidates.size === 0;
  }

  add(uri: EndedUri): void {
    const standing = standingOf(uri);
    if (standing === "none") return;
    const role = roleOf(uri);
    const isPage = role === "seed" || role === "page";
    const group = standing === "gap" ? this.count(uri, isPage ? role : "embed") : undefined;
    if (group && isPage) this.countPage(uri.url, group);
    if (this.candidates.size < this.room) this.candidates.set(uri.url, { uri, group });
    else {
      this.isFull = true;
      if (group && !isPage) this.countPage(uri.via ?? uri.url, group);
    }
  }

  /** Says whether a part has been found to lack more. */
  notePart(url: string, needs: string[]): boolean {
    const lacks = this.groupsOf(needs);
    const known = this.lacking.get(url);
    if (lacks.every((group) => known?.has(group))) return false;
    if (!known && this.lacking.size >= this.room) {
      this.isFull = true;
      return false;
    }
    this.lacking.set(structuredClone(url), new Set([...(known ?? []), ...lacks]));
    return true;
  }

  notePage(url: string, needs: string[]): void {
    for (const group of this.groupsOf(needs)) this.countPage(url, group);
  }

  result(): GapSummary {
    // No log of embeds names these, as in a crawl of an earlier release. crawl.log has the first page that needed each.
    const unreached = [...this.candidates.values()].filter(({ uri, reached }) => !reached && !isPage(uri));
    for (const { uri, group } of unreached) if (group) this.countPage(uri.via ?? uri.url, group);
    const groups = [...this.groups.values()];
    for (const group of groups) group.pages ||= 1;
    groups.sort((a, b) => b.pages - a.pages || b.uris - a.uris || (a.example.url < b.example.url ? -1 : 1));
    const pages = Math.max(this.pages, groups[0]?.pages ?? 0);
    return { uris: this.uris, pages, pagesAtLeast: this.isFull, groups };
  }

  private groupsOf(needs: string[]): GapGroup[] {
    const found: GapGroup[] = [];
    for (const url of needs) {
      const candidate = this.candidates.get(url);
      if (candidate) {
        candidate.reached = true;
        candidate.group ??= this.count(candidate.uri, "embed");
        if (candidate.group) found.push(candidate.group);
      }
      found.push(...(this.lacking.get(url) ?? []));
    }
    return found;
  }

  private count(uri: EndedUri, role: Gap["role"]): GapGroup | undefined {
    const { url, hops, via, status } = uri;
    const diagnosis = diagnose(uri);
    if (!diagnosis) return undefined;
    const keyOf = (host: string): string => `${host} ${diagnosis.reason} ${diagnosis.mend}`;
    const own = hostOf(url);
    const host = this.groups.size < MAX_GROUPS || this.groups.has(keyOf(own)) ? own : OTHER_HOSTS;
    const group = this.groups.get(keyOf(host)) ?? {
      ...diagnosis,
      host,
      uris: 0,
      pages: 0,
      example: { url, via, role },
    };
    if (isBetterExample({ url, role }, group.example)) group.example = { url, via, role };
    this.groups.set(keyOf(host), group);
    group.uris++;
    this.uris++;
    this.options.onGap?.({ url, role, ...diagnosis, status, hops, via });
    return group;
  }

  /** A page is logged again by a revisit or a patch, and in several lines if it needs much. */
  private countPage(url: string, group: GapGroup): void {
    const known = this.affected.get(url);
    if (known?.includes(group)) return;
    group.pages++;
    if (known) return void known.push(group);
    this.pages++;
    if (this.affected.size >= this.room) this.affected.clear();
    this.affected.set(structuredClone(url), [group]);
  }
}

function isPage(uri: EndedUri): boolean {
  const role = roleOf(uri);
  return role === "seed" || role === "page";
}

/** Groups the URIs that are not archived well, and counts the pages that each group affects. */
export async function summarizeGaps(
  uris: AsyncIterable<Iterable<EndedUri>> | Iterable<Iterable<EndedUri>>,
  read: ReadLog,
  options: SummaryOptions = {},
): Promise<GapSummary> {
  const summarizer = new Summarizer(options);
  for await (const page of uris) for (const uri of page) summarizer.add(uri);
  if (summarizer.isEmpty) return summarizer.result();

  // A part is logged before the parts that it needs, so each reading reaches one level further up.
  for (let depth = 0, grown = true; grown && depth < MAX_DEPTH; depth++) {
    grown = false;
    for await (const page of read("embeds", "^part "))
      for (const part of page.map(parseEmbeds).toReversed())
        if (part && summarizer.notePart(part.url, part.needs)) grown = true;
  }
  for await (const page of read("embeds", "^page "))
    for (const embeds of page.map(parseEmbeds)) if (embeds) summarizer.notePage(embeds.url, embeds.needs);
  return summarizer.result();
}
