import type { Settings } from "../../crds/settings.ts";
import type { Head, HostQueue } from "../frontier/host-queue.ts";
import { afterVisit } from "../history/revisit-wait.ts";
import type { Alert } from "../limits/time-guard.ts";
import type { Outcome } from "../logs/logs.ts";
import type { RobotsAnswer } from "../robots/robots-cache.ts";
import { type ReplyFacts, Subject } from "../scope/subject.ts";
import type { CrawlServices } from "../shard/crawl-services.ts";
import type { CrawlUri } from "../uri/crawl-uri.ts";
import { Status } from "../uri/status-codes.ts";
import { originOf } from "../uri/url-parts.ts";
import type { Configuration } from "./configuration.ts";

/** A URI's settings at one moment, with what conditions were asked about. */
export interface Terms {
  subject: Subject;
  settings: Settings;
}

/** One step for the URI at the head of a host's queue: what the steps share, and the ways in which they end. */
export class Visit {
  readonly stages: CrawlServices;
  readonly config: Configuration;
  readonly queue: HostQueue;
  readonly head: Head;
  readonly uri: CrawlUri;
  readonly origin: string;
  /** For crawl.log's thread field. */
  readonly slot: number;
  readonly since = Date.now();
  step = "";
  finished = false;
  /** A user has cut it off, and its URI is to fail. */
  aborted = false;
  private readonly abandonment = new AbortController();

  constructor(stages: CrawlServices, config: Configuration, queue: HostQueue, head: Head, slot: number) {
    this.stages = stages;
    this.config = config;
    this.queue = queue;
    this.head = head;
    this.uri = head.uri;
    this.origin = originOf(head.uri.url);
    this.slot = slot;
  }

  /** An abandoned visit leaves its URI queued. */
  get abandoned(): AbortSignal {
    return this.abandonment.signal;
  }

  abandon(): void {
    this.abandonment.abort();
    this.stages.fetcher.cutOff(this.abandoned);
  }

  termsFor(uri: CrawlUri, reply?: ReplyFacts): Terms {
    const { rules } = this.config;
    const subject = new Subject(uri, reply);
    return { subject, settings: rules.timeGuard.batch(() => rules.settingsFor(subject)) };
  }

  finish(outcome: Outcome, bytes = 0): void {
    const { frontier, robots, outcomes, stats } = this.stages;
    frontier.remove(this.queue, this.head);
    outcomes.dequeued(this.queue, this.uri, outcome, this.slot, bytes);
    this.finished = true;
    if (this.uri.seed && outcome.cause) stats.seedFailed(this.uri.url, outcome.cause);
    if (!this.uri.robotsFor) robots.markUsed(this.origin);
    delete this.queue.record.dns?.unused;
  }

  /** Puts the URI down for its next visit, if it is to have one. `digest` is unset if nothing came to compare. */
  comeBack({ revisit: settings }: Settings, reply: ReplyFacts | undefined, digest?: string): void {
    if (!settings.enabled || this.uri.robotsFor) return;
    const { delay, revisit } = afterVisit(settings, this.uri.revisit, digest);
    const uri = { ...this.uri, attempts: undefined, revisit: { ...revisit, reply } };
    this.stages.revisitQueue.add(uri, Date.now() + delay);
  }

  /** Ends a URI that has given nothing to archive. */
  fail(outcome: Outcome): void {
    this.finish(outcome);
    // What has been ruled out stays out. A failure may pass, and robots.txt may change.
    const { reply } = this.uri.revisit ?? {};
    const ruledOut = outcome.status <= Status.OutOfScope && outcome.status !== Status.RobotsForbid;
    if (this.config.rules.revisits && !ruledOut) this.comeBack(this.termsFor(this.uri, reply).settings, reply);
    this.answerRobots({ cause: outcome.cause });
  }

  answerRobots({ rules, cause }: RobotsAnswer): void {
    for (const origin of this.uri.robotsFor ?? []) this.stages.deliver({ origin, robots: { rules, cause } });
  }

  raise(...alerts: Alert[]): void {
    for (const alert of alerts) this.stages.raise(alert);
  }

  /** Of patterns, plugins and extractors. Unlike the status, the log has every one. */
  raiseFaults(alerts: Alert[]): void {
    for (const { message } of alerts) this.stages.logs.runtimeError(this.uri.url, message);
    this.raise(...alerts);
  }

  clearAlert(key: string): void {
    delete this.stages.stats.live.alerts[key];
  }
}
