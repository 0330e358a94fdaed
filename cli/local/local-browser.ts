import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { BrowserService } from "../../browser-pod/browser-service.ts";
import { findHeadlessBrowser } from "../../browser-pod/find-browser.ts";
import type { BrowserAccess } from "../../crawler-pod/browser/browser-pool.ts";
import type { CrawlPlan } from "../../crds/crawl-plan.ts";
import { stack, usesBrowser } from "../../crds/layers.ts";
import { layersOf } from "../../crds/parse-layers.ts";

/** The browser of a local run: what the browser pods are to the operator. It is started once a plan needs it. */
export class LocalBrowser {
  access: BrowserAccess | undefined;
  private service: BrowserService | undefined;
  /** Only this user can enter it. The crawl's own folder may have too long a path for a socket. */
  private folder: string | undefined;
  private plan: CrawlPlan | undefined;

  /** Throws an InputError if there is none to start. */
  async provide(plan: CrawlPlan): Promise<void> {
    if (plan === this.plan) return;
    this.plan = plan;
    const layers = layersOf(plan.settings);
    if (!usesBrowser(layers)) return;
    const { tabs, program: named } = stack(layers.slice(0, 1)).browser;
    if (this.service) {
      this.service.tabs = tabs;
      return;
    }
    const program = findHeadlessBrowser(named, "spec.settings.browser.program", "browser.render");
    const { BrowserService } = await import("../../browser-pod/browser-service.ts");
    this.folder = mkdtempSync(join(tmpdir(), "trawl-browser-"));
    const path = join(this.folder, "socket");
    this.service = await BrowserService.start({ program, sandbox: true }, tabs, { path });
    this.access = { kind: "socket", path };
  }

  async close(): Promise<void> {
    await this.service?.close();
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  }
}
