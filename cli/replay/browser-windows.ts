import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../crds/values/input-error.ts";
import { type BrowserProcess, startBrowser } from "./browser.ts";

/** A browser that has neither failed nor asked for anything by then is taken to be up. */
const START_MS = 20_000;

/** The browser of one profile. A second process with that profile hands its URL to the first, and ends. */
export class BrowserWindows {
  /** Settles as the last process ends. */
  readonly allClosed: Promise<void>;
  private readonly ending = Promise.withResolvers<void>();
  private readonly flags: string[];
  private readonly running = new Set<BrowserProcess>();
  private isClosed = false;

  constructor(flags: string[]) {
    this.flags = flags;
    this.allClosed = this.ending.promise;
    // A caller need not wait for the end.
    this.allClosed.catch(() => undefined);
  }

  /** Resolves when the browser is `heardFrom`, and rejects if it fails before that. */
  async show(program: string, url: string, heardFrom: Promise<void>): Promise<void> {
    // A headless browser takes no URL from another process, and is replaced.
    if (this.flags.some((flag) => flag.startsWith("--headless"))) await this.stopAll();
    if (this.isClosed) throw new InputError("this replay has ended", "NotFound");
    const started = startBrowser(program, [...this.flags, url]);
    this.running.add(started);
    const wasLast = (): boolean => this.running.delete(started) && this.running.size === 0;
    started.ended.then(
      () => wasLast() && this.ending.resolve(),
      (error: unknown) => wasLast() && this.ending.reject(error),
    );
    await Promise.race([started.ended, heardFrom, sleep(START_MS, undefined, { ref: false })]);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.stopAll();
    this.ending.resolve();
  }

  private async stopAll(): Promise<void> {
    const processes = [...this.running];
    this.running.clear();
    await Promise.all(processes.map((one) => one.stop()));
  }
}
