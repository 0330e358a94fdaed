import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Directive, Trouble } from "../../crds/control.ts";
import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import { InputError } from "../../crds/values/input-error.ts";
import type { Secrets } from "../auth/credentials.ts";
import { QueryLimit } from "../limits/query-limit.ts";
import { completePlan, type WholePlan } from "../sources/shard-sources.ts";
import { rulebookSetup } from "../rules/rulebook-setup.ts";
import { keys } from "../storage/keys.ts";
import { linkPaths } from "../storage/output-paths.ts";
import { type Configuration, configure } from "../visit/configuration.ts";
import type { Order } from "./order.ts";
import type { ShardState } from "./shard-state.ts";

/** A source that cannot be had or used may be mended with no edit of the job. */
const SOURCE_RETRY_MS = 15_000;

type RevisionStorage = Pick<ShardState, "folder" | "logs" | "uploads">;
type RevisionId = Pick<Directive, "revision" | "revisedAt">;

/** A configuration, and the revision that it is of. */
export interface Revision extends RevisionId {
  config: Configuration;
  /** Journals and indexes that are still to be imported, and what has become of the rows of its lists. */
  sources?: Omit<WholePlan, "plan">;
}

/** Turns the plans that a shard is given into configurations. After one that cannot be used, the last good one stays. */
export class Revisions {
  /** Why the plan that was ordered is not in use. */
  fault: Trouble | undefined;
  /** False while `current` is a placeholder that is good for anything but crawling. */
  usable = false;
  private readonly state: RevisionStorage;
  private readonly hostname: string;
  private current: Revision | undefined;
  /** Those that `current` was made with. */
  private secrets: Secrets = {};
  private readonly closing: AbortSignal;
  private readonly queryLimit = new QueryLimit();
  private volumeSize: number | undefined;
  private defaults = 1;
  private tried = "";
  private retryAt = Infinity;

  constructor(state: RevisionStorage, hostname: string, closing: AbortSignal) {
    this.closing = closing;
    this.state = state;
    this.hostname = hostname;
  }

  /** The revision to work under. It is the same object for as long as nothing has changed. */
  async resolve({ directive, plan, secrets, volumeSize }: Order): Promise<Revision> {
    const { revision, revisedAt, defaults = 1 } = directive;
    this.defaults = defaults;
    // A source that did not fit may do so now.
    if (volumeSize !== this.volumeSize && this.retryAt < Infinity) this.retryAt = 0;
    this.volumeSize = volumeSize;
    const attempt = JSON.stringify([revision, revisedAt, defaults, secrets, plan.deniedNetworks]);
    if (this.current && attempt === this.tried && Date.now() < this.retryAt) return this.current;
    this.tried = attempt;
    this.retryAt = Infinity;
    this.fault = undefined;
    const made = (await this.make({ revision, revisedAt }, plan, secrets)) ?? (await this.fallBack(plan, secrets));
    this.usable = made !== undefined;
    if (made) this.noteFallback();
    this.current = made ?? (await this.placeholder(plan));
    return this.current;
  }

  /** Keeps a revision's plan and its prefixes. Says whether it is new to the crawl. */
  async record({ revision, config }: Revision): Promise<boolean> {
    const { folder } = this.state;
    if (folder.store.get<RevisionId>(keys.revision)?.revision === revision) return false;
    await writeFile(this.fileOf("plan", revision, "json"), `${JSON.stringify(config.setup.plan, null, 2)}\n`, {
      flush: true,
    });
    const prefixes = config.rules.prefixes.dump().map((line) => `${line}\n`);
    await writeFile(this.fileOf("prefixes", revision, "txt"), prefixes.join(""), { flush: true });
    return true;
  }

  /** Once its seeds are queued. */
  markSeeded({ revision, revisedAt }: Revision): void {
    this.state.folder.store.put(keys.revision, { revision, revisedAt } satisfies RevisionId);
    this.state.logs.note("revisions", revision);
    for (const name of [`plan-${revision}.json`, `prefixes-${revision}.txt`]) this.state.uploads.add(`config/${name}`);
  }

  private noteFallback(): void {
    if (this.fault) this.fault.message += ". The crawl keeps its last good seeds and settings";
  }

  private fileOf(kind: string, revision: string, extension: string): string {
    return join(this.state.folder.path, "config", `${kind}-${revision}.${extension}`);
  }

  private async make(id: RevisionId, plan: CrawlPlan, secrets: Secrets): Promise<Revision | undefined> {
    try {
      const partitionBy = this.state.folder.store.get<string>(keys.partitionBy) ?? plan.partitionBy;
      if (partitionBy !== plan.partitionBy)
        throw new InputError(`spec.partitionBy: must be ${partitionBy}, as it was when this crawl began`);
      await linkPaths(
        this.state.folder.path,
        plan.settings.output?.paths ?? [],
        `${plan.name}-${this.state.folder.volume}`,
      );
      const { path, store } = this.state.folder;
      const isDone = (source: string): boolean => store.get(keys.imported + source) !== undefined;
      const { queryLimit, closing } = this;
      const services = { root: path, isDone, room: () => this.room(), queryLimit, closing };
      const { plan: whole, ...sources } = await completePlan(plan, services);
      const config = await this.configure(whole, id.revisedAt, secrets);
      this.secrets = secrets;
      return { ...id, config, sources };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (plan.unread) this.retryAt = Date.now() + SOURCE_RETRY_MS;
      this.fault ??= { reason: error.reason, message: error.message };
      return undefined;
    }
  }

  private configure(plan: CrawlPlan, revisedAt: number, secrets: Secrets): Promise<Configuration> {
    return configure(rulebookSetup(plan, revisedAt, this.defaults), secrets, this.hostname, this.queryLimit);
  }

  private async room(): Promise<number> {
    if (this.volumeSize === undefined) return Infinity;
    const used = await this.state.folder.usage.measure(true);
    return used === undefined ? Infinity : this.volumeSize - used;
  }

  /** The last good revision, under the newest plan's denied networks: a mistake in a job must not keep one open. */
  private async fallBack({ deniedNetworks }: CrawlPlan, secrets: Secrets): Promise<Revision | undefined> {
    const { current } = this;
    if (!this.usable || !current) return this.lastStored(deniedNetworks, secrets);
    const { setup } = current.config;
    if (isDeepStrictEqual(setup.plan.deniedNetworks, deniedNetworks)) return current;
    try {
      const plan = { ...setup.plan, deniedNetworks };
      return { ...current, config: await this.configure(plan, setup.revisedAt, this.secrets) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return undefined;
    }
  }

  private async lastStored(deniedNetworks: string[] | undefined, secrets: Secrets): Promise<Revision | undefined> {
    const id = this.state.folder.store.get<RevisionId>(keys.revision);
    const json = id && (await readFile(this.fileOf("plan", id.revision, "json"), "utf8").catch(() => undefined));
    return json ? this.make(id, { ...(JSON.parse(json) as CrawlPlan), deniedNetworks }, secrets) : undefined;
  }

  private async placeholder(plan: CrawlPlan): Promise<Revision> {
    const settings = {
      canonicalization: plan.settings.canonicalization,
      overrides: plan.settings.overrides?.map(({ domain, settings: own }) => ({
        domain,
        settings: { canonicalization: own?.canonicalization },
      })),
    };
    return {
      revision: "",
      revisedAt: 0,
      config: await this.configure({ ...plan, settings }, 0, {}),
    };
  }
}
