import type { PartitionBy } from "../../crds/crawl-job.ts";
import { CAPACITY } from "../limits/capacity.ts";
import { RecentSet } from "../limits/recent-set.ts";
import { type CrawlUri, passedOnKey } from "../uri/crawl-uri.ts";
import { ownersOf, partitionOf } from "../uri/partition.ts";
import { hostOf } from "../uri/url-parts.ts";
import type { Finding } from "./delivery.ts";
import type { Mailbox } from "./mailbox.ts";

/** Takes each finding to the shard that owns its host: this one, or another by way of the outbox. */
export class Router {
  private readonly index: number;
  private readonly partitionBy: PartitionBy;
  private readonly mailbox: Mailbox;
  private readonly receive: (finding: Finding) => void;
  /** Links that have been sent. Every page of a site may link to the same few on other hosts. */
  private readonly sent = new RecentSet(CAPACITY.cacheBytes / 2);
  private shards = 0;
  private owners: number[] = [];

  constructor(index: number, partitionBy: PartitionBy, mailbox: Mailbox, receive: (finding: Finding) => void) {
    this.index = index;
    this.partitionBy = partitionBy;
    this.mailbox = mailbox;
    this.receive = receive;
  }

  setShards(shards: number): void {
    if (shards !== this.shards) {
      this.shards = shards;
      this.owners = ownersOf(shards);
    }
  }

  get shardCount(): number {
    return this.shards;
  }

  /** After an edit: an owner may have dropped a link as out of scope, and would take it now. */
  forgetSent(): void {
    this.sent.clear();
  }

  /** This shard's part of a limit on the whole job: at least one, and Infinity for 0, which is no limit. */
  shareOf(limit: number): number {
    if (limit === 0) return Infinity;
    return Math.max(1, Math.floor(limit / this.shards) + Number(this.index < limit % this.shards));
  }

  owns(host: string): boolean {
    return this.ownerOf(host) === this.index;
  }

  route(finding: Finding): void {
    if (finding.kind === "seedMove") {
      for (let to = 0; to < this.shards; to++) this.send(to, finding);
    } else if (finding.kind === "robots") {
      this.send(this.ownerOf(hostOf(`${finding.origin}/`)), finding);
    } else if (finding.kind === "route") {
      this.send(this.ownerOf(hostOf(finding.route.url)), finding);
    } else if (finding.kind === "hostClaim") {
      this.send(this.ownerOf(finding.claim.domain), finding);
    } else if (finding.kind === "hostVerdict") {
      this.send(this.ownerOf(hostOf(finding.claim.uri.url)), finding);
    } else {
      const { url, hops, robotsFor, patch, wanted } = finding.uri;
      const to = this.ownerOf(hostOf(url));
      // Redirects, robots.txt, patches and renders are exceptions to the seen set, so its owner must judge each one.
      if (
        to === this.index ||
        robotsFor ||
        patch ||
        wanted ||
        hops.endsWith("R") ||
        this.sent.add(passedOnKey(finding.uri))
      )
        this.send(to, finding);
    }
  }

  /** Has another shard store an entry about one of its hosts. */
  sendEntry(host: string, entry: { key: string; value: unknown }): void {
    this.mailbox.post(this.ownerOf(host), { kind: "entry", ...entry });
  }

  /** Whether a link to another shard's host has been sent there, as far as that is remembered. */
  hasSent(uri: CrawlUri): boolean {
    return this.sent.has(passedOnKey(uri));
  }

  ownerOf(host: string): number {
    return this.shards === 1 ? 0 : (this.owners[partitionOf(host, this.partitionBy)] ?? 0);
  }

  private send(to: number, finding: Finding): void {
    if (to === this.index) this.receive(finding);
    else this.mailbox.post(to, finding);
  }
}
