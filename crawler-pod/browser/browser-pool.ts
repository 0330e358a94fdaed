import { lookup } from "node:dns/promises";
import type { NetConnectOpts } from "node:net";
import type { Trouble } from "../../crds/control.ts";
import { messageOf } from "../../crds/values/input-error.ts";
import { BrowserLink } from "./browser-link.ts";

const LOOK_UP_EVERY_MS = 2000;
const RETRY_MS = 500;
/** Browser pods may be away this long, as when they start beside the shards, before the status says so. */
const REPORT_AFTER_MS = 15_000;

/** A local run's socket, or a name that has the address of each browser pod. */
export type BrowserAccess = { kind: "socket"; path: string } | { kind: "pods"; host: string; port: number };

/** Keeps one connection waiting at each browser while there are pages to render, and hands on those that get a tab. */
export class BrowserPool {
  access: BrowserAccess | undefined;
  private readonly onTab: (link: BrowserLink) => void;
  private readonly waiting = new Map<string, BrowserLink>();
  private readonly failedAt = new Map<string, number>();
  private pods: string[] = [];
  private lookedUpAt = 0;
  private problem: { since: number; cause: string } | undefined;

  constructor(onTab: (link: BrowserLink) => void) {
    this.onTab = onTab;
  }

  get fault(): Trouble | undefined {
    const { problem } = this;
    if (!problem || Date.now() - problem.since < REPORT_AFTER_MS) return undefined;
    return {
      reason: "BrowserUnreachable",
      message: `pages wait to be rendered, and there is no browser: ${problem.cause}`,
    };
  }

  askForTabs(): void {
    const { access } = this;
    if (!access) return this.noteProblem("none has been started");
    if (access.kind === "socket") return this.connect(access.path, { path: access.path });
    if (Date.now() - this.lookedUpAt >= LOOK_UP_EVERY_MS) void this.lookUp(access.host);
    for (const host of this.pods) this.connect(host, { host, port: access.port });
  }

  stopAsking(): void {
    const links = [...this.waiting.values()];
    this.waiting.clear();
    this.problem = undefined;
    for (const link of links) link.close();
  }

  private async lookUp(host: string): Promise<void> {
    this.lookedUpAt = Infinity;
    try {
      this.pods = (await lookup(host, { all: true })).map(({ address }) => address);
    } catch {
      this.pods = [];
      this.failedAt.clear();
      this.noteProblem(`no pod of ${host.split(".", 1)[0]} is ready`);
    }
    this.lookedUpAt = Date.now();
  }

  private connect(name: string, address: NetConnectOpts): void {
    if (this.waiting.has(name) || Date.now() - (this.failedAt.get(name) ?? 0) < RETRY_MS) return;
    const link = new BrowserLink(address);
    const isCurrent = (): boolean => this.waiting.get(name) === link && this.waiting.delete(name);
    this.waiting.set(name, link);
    link.free.then(
      () => {
        if (!isCurrent()) return;
        this.problem = undefined;
        this.failedAt.delete(name);
        this.onTab(link);
      },
      (error: unknown) => {
        link.close();
        if (!isCurrent()) return;
        this.failedAt.set(name, Date.now());
        this.noteProblem(messageOf(error));
      },
    );
  }

  private noteProblem(cause: string): void {
    this.problem = { since: this.problem?.since ?? Date.now(), cause };
  }
}
