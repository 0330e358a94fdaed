import { Readable } from "node:stream";
import type { Browser, BrowserContext, CDPSession, Page } from "puppeteer-core";
import type { Certificate } from "./certificate.ts";
import { pageScript } from "./page-script.ts";
import { type Answerer, startTabProxy, type TabProxy } from "./tab-proxy.ts";

/** Leaves nothing in the tab itself. */
const CLEARING_PAGE = `<script>sessionStorage.clear(); name = ""</script>`;

/** All but the browser's own cache of shaders. */
const STORAGE = "file_systems,indexeddb,local_storage,service_workers,cache_storage,shared_storage,storage_buckets";

/** Its process does not give back all the memory that its documents have taken. */
const MAX_USES = 50;

interface Opened {
  page: Page;
  session: CDPSession;
}

/**
 * A page in a browser context of its own, with its proxy. Most of a render's cost is the start of its process, so it
 * can be cleared for another page of the same origin.
 */
export class IsolatedPage {
  readonly proxy: TabProxy;
  /** Rejects if the browser fails. */
  readonly opened: Promise<Opened>;
  private readonly context: Promise<BrowserContext>;
  private uses = 0;
  private script: string | undefined;
  /** Frames and windows can store things under other origins, and workers can outlive their page. */
  private others = 0;

  private constructor(browser: Browser, proxy: TabProxy) {
    this.proxy = proxy;
    this.context = browser.createBrowserContext({
      proxyServer: `https://127.0.0.1:${proxy.port}`,
      proxyBypassList: ["<-loopback>"],
      downloadBehavior: { policy: "deny" },
    });
    this.opened = this.context.then((context) => this.open(context));
  }

  static async create(browser: Browser, certificate: Certificate): Promise<IsolatedPage> {
    return new IsolatedPage(browser, await startTabProxy(certificate));
  }

  /** Has page/ run in what is opened from now on, with a clock that starts at this time. */
  async prepare(time: number): Promise<void> {
    const { page } = await this.opened;
    this.script = (await page.evaluateOnNewDocument(pageScript(time))).identifier;
  }

  /** Says whether nothing is left of what it has shown. */
  async clear(origin: string): Promise<boolean> {
    const { page, session } = await this.opened;
    if (this.others > 0 || ++this.uses >= MAX_USES || URL.parse(page.url())?.origin !== origin) return false;
    const url = `${origin}/?${crypto.randomUUID()}`;
    this.proxy.answerWith(onlyClearingPage(url));
    if (this.script) await page.removeScriptToEvaluateOnNewDocument(this.script);
    await page.goto(url, { timeout: 0, waitUntil: "domcontentloaded" });
    await Promise.all([
      session.send("Storage.clearDataForOrigin", { origin, storageTypes: STORAGE }),
      session.send("Network.clearBrowserCookies"),
      session.send("Page.resetNavigationHistory"),
    ]);
    return this.others === 0 && page.url() === url;
  }

  async close(): Promise<void> {
    this.proxy.close();
    await (await this.context).close();
  }

  private async open(context: BrowserContext): Promise<Opened> {
    const page = await context.newPage();
    const noteOther = (): void => void this.others++;
    context.on("targetcreated", noteOther);
    page.on("frameattached", noteOther).on("workercreated", noteOther);
    // Frames without page/guards.ts can still open these.
    page.on("dialog", (dialog) => void dialog.dismiss().catch(() => undefined));
    page.on("popup", (popup) => void popup?.close().catch(() => undefined));
    return { page, session: await page.createCDPSession() };
  }
}

function onlyClearingPage(url: string): Answerer {
  const headers: [string, string[]][] = [["content-type", ["text/html"]]];
  return (request) =>
    Promise.resolve({ status: request.url === url ? 200 : 0, headers, body: Readable.from([CLEARING_PAGE]) });
}
