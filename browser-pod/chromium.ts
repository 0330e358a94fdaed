import { setTimeout as sleep } from "node:timers/promises";
import { type Browser, type CDPSession, launch } from "puppeteer-core";
import { emptyResult, type RenderOrder, type RenderResult } from "../crds/rendering.ts";
import { InputError, messageOf, printable } from "../crds/values/input-error.ts";
import { type Certificate, newCertificate } from "./certificate.ts";
import { confiningFlags } from "./confining-flags.ts";
import { IdlePages } from "./idle-pages.ts";
import { IsolatedPage } from "./isolated-page.ts";
import { MemoryWatch } from "./memory-watch.ts";
import { renderPage } from "./render-page.ts";
import { orNothing } from "./tab.ts";
import type { Answerer } from "./tab-proxy.ts";

const CLEAR_MS = 3000;
const CLOSE_MS = 15_000;
const VIEWPORT = { width: 1366, height: 900 };

export interface ChromiumOptions {
  program: string;
  /** False in a pod, where it cannot start. As root it is off anyway. */
  sandbox: boolean;
}

function flagsFor({ fingerprint }: Certificate, { sandbox }: ChromiumOptions): string[] {
  return [
    // Each tab has a proxy of its own. What the browser asks for by itself goes nowhere.
    "--proxy-server=https://none.invalid",
    ...confiningFlags(fingerprint, [
      "SpareRendererForSitePerProcess",
      "WebRtcHideLocalIpsWithMdns",
      "BackForwardCache",
      // They would have a page that is used again build its frame anew for each document.
      "ProactivelySwapBrowsingInstance",
      "RenderDocument",
      // A page would seem idle while another thread parses its script.
      "ScriptStreaming",
    ]),
    "--block-new-web-contents",
    "--autoplay-policy=no-user-gesture-required",
    "--mute-audio",
    "--disable-gpu",
    "--enable-unsafe-swiftshader",
    ...(sandbox ? [] : ["--no-sandbox"]),
  ];
}

function startFailure(program: string, error: unknown): InputError {
  const cause = messageOf(error);
  const advice = /sandbox/i.test(cause) ? " Its sandbox needs user namespaces, or the package chromium-sandbox." : "";
  return new InputError(
    `${program} does not start.${advice} ${printable(cause.replace(/\s+/g, " "), 600)}`,
    "NoBrowser",
  );
}

/** One browser process. No page sees what another has stored. */
export class Chromium {
  private readonly browser: Browser;
  private readonly session: CDPSession;
  private readonly certificate: Certificate;
  private readonly memory: MemoryWatch;
  private readonly idle = new IdlePages((page) => this.closePage(page));
  private readonly gone = new AbortController();

  private constructor(browser: Browser, session: CDPSession, certificate: Certificate) {
    this.browser = browser;
    this.session = session;
    this.certificate = certificate;
    this.memory = new MemoryWatch(session);
    browser.once("disconnected", () => this.kill());
    browser.process()?.once("exit", () => this.kill());
  }

  /** Throws an InputError if it does not start. It ends with this process, since it reads its orders from a pipe. */
  static async launch(options: ChromiumOptions): Promise<Chromium> {
    const { program } = options;
    const certificate = newCertificate();
    try {
      const browser = await launch({
        executablePath: program,
        headless: /headless[-_]shell/.test(program) ? "shell" : true,
        pipe: true,
        args: flagsFor(certificate, options),
        ignoreDefaultArgs: ["--disable-popup-blocking", "--disable-ipc-flooding-protection"],
        defaultViewport: VIEWPORT,
        networkEnabled: false,
        issuesEnabled: false,
        protocolTimeout: 0,
        handleSIGINT: false,
        handleSIGTERM: false,
        handleSIGHUP: false,
      });
      const session = await browser.target().createCDPSession();
      await session.send("Target.setDiscoverTargets", { discover: true });
      return new Chromium(browser, session, certificate);
    } catch (error) {
      throw startFailure(program, error);
    }
  }

  get isAlive(): boolean {
    return !this.gone.signal.aborted;
  }

  /** Never rejects. Once `ended`, its result means nothing. */
  async render(order: RenderOrder, answer: Answerer, ended: AbortSignal): Promise<RenderResult> {
    const { browser, certificate, memory, session, idle } = this;
    const { origin } = new URL(order.url);
    const own = (await idle.take(origin)) ?? (await IsolatedPage.create(browser, certificate));
    const around = { own, session, memory, network: own.proxy.answerWith(answer) };
    const stopped = AbortSignal.any([ended, this.gone.signal, around.network.disconnected.signal]);
    const result = await memory.during(() => renderPage(around, order, stopped)).catch(() => emptyResult("lost"));
    if (result.outcome === "rendered" && (await orNothing(own.clear(origin), CLEAR_MS))) idle.add(own, origin);
    else await this.closePage(own);
    return result;
  }

  async close(): Promise<void> {
    await Promise.race([this.browser.close().catch(() => undefined), sleep(CLOSE_MS, undefined, { ref: false })]);
    this.kill();
  }

  /** A browser that cannot close a tab is of no more use. */
  private async closePage(page: IsolatedPage): Promise<void> {
    const closed = new AbortController();
    const signal = AbortSignal.any([closed.signal, this.gone.signal]);
    await Promise.race([page.close(), sleep(CLOSE_MS, undefined, { signal }).then(() => this.kill())])
      .catch(() => undefined)
      .finally(() => closed.abort());
  }

  private kill(): void {
    if (!this.isAlive) return;
    this.gone.abort();
    this.idle.dropAll();
    try {
      const pid = this.browser.process()?.pid;
      if (pid) process.kill(-pid, "SIGKILL");
    } catch {
      // None of its group is left.
    }
  }
}
