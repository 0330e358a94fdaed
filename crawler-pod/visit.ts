import { createHash } from "node:crypto";
import { packRecord } from "./archive/arc-format.ts";
import type { ArcWriter } from "./archive/arc-writer.ts";
import { digestLabel } from "./archive/digest.ts";
import type { Configuration } from "./configuration.ts";
import { dnsRecordText } from "./fetch/dns.ts";
import type { FetchFailure, HttpFetcher, Reply } from "./fetch/http-fetcher.ts";
import { discard } from "./fetch/recording.ts";
import { headerValues, mediaTypeOf } from "./fetch/reply-head.ts";
import { requestHeaders } from "./fetch/request-headers.ts";
import type { Frontier } from "./frontier/frontier.ts";
import type { Head, HostQueue } from "./frontier/host-queue.ts";
import { nextStep } from "./frontier/next-step.ts";
import { freshFor, RECHECK_MS } from "./frontier/perishable.ts";
import { nextRequestTime, retryAfterMs } from "./frontier/politeness.ts";
import { type Setback, setbackOf } from "./frontier/retry.ts";
import type { Finding } from "./handoff/delivery.ts";
import type { Logs, Outcome } from "./reports/logs.ts";
import type { Tally } from "./reports/tally.ts";
import { type RobotsAnswer, type RobotsBook, robotsUrl } from "./robots/robots-book.ts";
import { robotsOutcome } from "./robots/robots-outcome.ts";
import { prefixesOfRedirect } from "./scope/seed-prefixes.ts";
import { childOf, type CrawlUri } from "./uri/crawl-uri.ts";
import { Status } from "./uri/status-codes.ts";
import { originOf } from "./uri/url-parts.ts";
import type { ProcessedReply } from "./workers/process-reply.ts";
import type { WorkerPool } from "./workers/worker-pool.ts";

/** After this many URIs in a row have used up their retries, robots.txt is asked whether the server is alive. */
const GIVEN_UP_BEFORE_PROBE = 2;

export interface Stages {
  frontier: Frontier;
  robots: RobotsBook;
  fetcher: HttpFetcher;
  workers: WorkerPool;
  archive: ArcWriter;
  logs: Logs;
  tally: Tally;
  deliver: (finding: Finding) => void;
}

/**
 * One step for the URI at the head of a host's queue: the path from a seed to the archive. All that a step changes
 * is staged after its last await, so a commit holds the whole of it or none.
 */
export class Visit {
  private readonly stages: Stages;
  private readonly config: Configuration;
  private readonly queue: HostQueue;
  private readonly head: Head;
  private readonly origin: string;
  private readonly slot: number;
  readonly uri: CrawlUri;

  constructor(stages: Stages, config: Configuration, queue: HostQueue, head: Head, slot: number) {
    this.stages = stages;
    this.config = config;
    this.queue = queue;
    this.head = head;
    this.slot = slot;
    this.uri = head.uri;
    this.origin = originOf(head.uri.url);
  }

  /** Gives the host back to the rota when it is done. An abandoned visit leaves its URI queued. */
  async run(abandoned: AbortSignal): Promise<void> {
    const { frontier, robots } = this.stages;
    const { guard, settings } = this.config;
    const obeyRobots = settings.robots.policy === "Obey";
    const step = nextStep(this.uri, { host: this.queue.record, robots: robots.get(this.origin), obeyRobots, guard });
    switch (step.kind) {
      case "lookUp":
        await this.lookUp(abandoned);
        break;
      case "askRobots":
        robots.markPending(this.origin);
        frontier.admit({ ...childOf(this.uri, robotsUrl(this.origin), "P"), robotsFor: [this.origin] });
        break;
      case "awaitRobots":
        return frontier.rota.retire(this.queue);
      case "reuseRobots":
        frontier.remove(this.queue, this.head);
        this.answerRobots(step.answer);
        break;
      case "refuse":
        this.finish(step.outcome);
        this.answerRobots({ cause: step.outcome.cause });
        break;
      case "fetch":
        await this.fetch(step.addresses, abandoned);
    }
    frontier.rota.release(this.queue);
  }

  private async lookUp(abandoned: AbortSignal): Promise<void> {
    const { settings, resolver, provenance } = this.config;
    const { archive, logs, tally } = this.stages;
    const { name, record } = this.queue;
    const start = Date.now();
    const answer = await resolver.resolve(name);
    if (abandoned.aborted) return;

    const timing = { start, end: Date.now() };
    const attempts = record.dnsAttempts ?? 0;
    const uri = { ...childOf(this.uri, `dns:${name}`, "P"), attempts };
    this.queue.save();
    delete record.dnsAttempts;
    delete record.backOff;
    if ("records" in answer) {
      const text = dnsRecordText(name, answer.records, start);
      const header = { url: uri.url, address: answer.server, time: start, mediaType: "text/dns" };
      const digest = digestLabel(createHash("sha1").update(text));
      archive.write(packRecord(header, text, settings.output.compress), settings.output, provenance);
      logs.finished(uri, { ...header, status: Status.DnsSuccess, size: text.length, timing, digest }, this.slot);
      tally.finish(Status.DnsSuccess, text.length);
      record.dns = { addresses: answer.records.map(({ address }) => address), ...freshFor(settings.fetch.dnsRefresh) };
      return;
    }

    const failure = { status: Status.DnsFailed, mediaType: "text/dns", timing, cause: answer.cause };
    logs.localError(uri, failure, this.slot);
    if (attempts < settings.retry.max) {
      record.dnsAttempts = attempts + 1;
      record.backOff = answer.cause;
      record.notBefore = timing.end + settings.retry.delay;
      return;
    }
    logs.finished(uri, failure, this.slot);
    tally.finish(failure.status, 0);
    // A resolver that is down is no reason to give up a host whose addresses are known.
    record.dns = { addresses: record.dns?.addresses ?? [], cause: answer.cause, ...freshFor(RECHECK_MS) };
  }

  private async fetch(addresses: string[], abandoned: AbortSignal): Promise<void> {
    const { uri } = this;
    const { fetcher, workers } = this.stages;
    const { fetch: limits, identity, retry, output } = this.config.settings;

    const request = { url: uri.url, headers: requestHeaders(uri, identity), addresses, limits };
    const result = await fetcher.fetch(request, abandoned);
    const setback = setbackOf(uri, result, retry);
    const reply = "head" in result ? result : undefined;
    // Taken now: a reply that was whole before the visit was abandoned is worth keeping.
    const interrupted = abandoned.aborted;
    const task = reply && { uri, reply, compress: output.compress, agent: identity.agent };
    const processed = task && !interrupted && setback?.retryInMs === undefined && (await workers.process(task));
    if (reply) await discard(reply.wire);

    this.rest(result, interrupted ? undefined : setback);
    if (interrupted) return;
    if (setback) this.noteSetback(result, setback);
    else delete this.queue.record.givenUp;
    if (reply && processed) this.archive(reply, processed);
    else if (setback?.retryInMs === undefined && "status" in result) {
      this.finish(result);
      this.answerRobots({ cause: result.cause });
    }
  }

  /** Sets when the host may be asked again. */
  private rest(result: Reply | FetchFailure, setback: Setback | undefined): void {
    const { politeness, robots } = this.config.settings;
    const { record } = this.queue;
    const crawlDelay = robots.policy === "Obey" ? this.stages.robots.get(this.origin).rules?.crawlDelayMs : 0;
    const [retryAfter] = setback && "head" in result ? headerValues(result.head, "retry-after") : [];
    const asked = Math.max(crawlDelay ?? 0, retryAfterMs(retryAfter, result.timing.end));
    const retryTime = result.timing.end + (setback?.retryInMs ?? 0);
    record.notBefore = Math.max(nextRequestTime(politeness, result.timing, asked), retryTime);
    record.backOff = setback?.cause;
    this.queue.save();
  }

  private noteSetback(result: Reply | FetchFailure, { cause, retryInMs, serverDown }: Setback): void {
    const { uri, queue } = this;
    const status = "head" in result ? result.head.status : result.status;
    this.stages.logs.localError(uri, { status, timing: result.timing, cause }, this.slot);
    if (retryInMs !== undefined) return queue.replace(this.head, { ...uri, attempts: (uri.attempts ?? 0) + 1 });
    if (!serverDown || uri.robotsFor) return;
    queue.record.givenUp = (queue.record.givenUp ?? 0) + 1;
    if (queue.record.givenUp < GIVEN_UP_BEFORE_PROBE) return;
    delete queue.record.givenUp;
    this.stages.robots.forget(this.origin);
  }

  private archive(reply: Reply, { record, digest, size, notes, outlinks, robots }: ProcessedReply): void {
    const { uri } = this;
    const { archive, logs, deliver } = this.stages;
    const { settings, provenance } = this.config;
    const { head, timing, cut } = reply;

    archive.write(record, settings.output, provenance);
    if (cut) notes.unshift(cut === "stalled" ? "timeTrunc" : cut);
    const cause = head.status >= 400 ? `the server answered ${head.status}` : undefined;
    const outcome = { status: head.status, size, mediaType: mediaTypeOf(head), timing, digest, notes, cause };
    this.finish(outcome, reply.wire.length);

    for (const [link, fault] of outlinks?.badLinks ?? []) logs.uriError(uri.url, link, fault);
    for (const found of outlinks?.uris ?? []) {
      const prefixes = found.seed ? prefixesOfRedirect(uri.url, found.url, settings.scope.preset) : [];
      for (const prefix of prefixes) deliver({ prefix });
      deliver({ uri: found });
    }
    if (!uri.robotsFor) return;
    // When one origin's robots.txt redirects to another's, that one is settled by the same fetch.
    if (uri.url === robotsUrl(this.origin) && !uri.robotsFor.includes(this.origin)) {
      if (this.stages.robots.markPending(this.origin)) uri.robotsFor.push(this.origin);
    }
    const next = robotsOutcome(uri, reply, robots, settings.robots.policy === "Obey");
    if ("url" in next) deliver({ uri: next });
    else this.answerRobots(next);
  }

  private finish(outcome: Outcome, bytes = 0): void {
    const { frontier, robots, logs, tally } = this.stages;
    frontier.remove(this.queue, this.head);
    logs.finished(this.uri, outcome, this.slot);
    tally.finish(outcome.status, bytes);
    if (this.uri.seed && outcome.cause) tally.seedFailed(this.uri.url, outcome.cause);
    if (!this.uri.robotsFor) robots.markUsed(this.origin);
    delete this.queue.record.dns?.unused;
  }

  private answerRobots({ rules, cause }: RobotsAnswer): void {
    for (const origin of this.uri.robotsFor ?? []) this.stages.deliver({ origin, robots: { rules, cause } });
  }
}
