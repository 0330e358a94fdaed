import type { IsolatedPage } from "./isolated-page.ts";

const IDLE_MS = 10_000;

/** Pages that have been cleared, and wait for the next render of their origin. */
export class IdlePages {
  private readonly idle = new Map<IsolatedPage, { origin: string; timer: NodeJS.Timeout }>();
  private readonly close: (page: IsolatedPage) => Promise<void>;

  constructor(close: (page: IsolatedPage) => Promise<void>) {
    this.close = close;
  }

  add(page: IsolatedPage, origin: string): void {
    this.idle.set(page, { origin, timer: setTimeout(() => void this.drop(page), IDLE_MS).unref() });
  }

  /** If it has none, it closes its oldest, so that there are never more pages than tabs. */
  async take(origin: string): Promise<IsolatedPage | undefined> {
    const [own] = this.idle.entries().find(([, one]) => one.origin === origin) ?? [];
    const [oldest] = this.idle.keys();
    if (own) this.remove(own);
    else if (oldest) await this.drop(oldest);
    return own;
  }

  /** Their proxies would keep the process from ending. */
  dropAll(): void {
    for (const page of this.idle.keys()) void this.drop(page);
  }

  private remove(page: IsolatedPage): void {
    clearTimeout(this.idle.get(page)?.timer);
    this.idle.delete(page);
  }

  private drop(page: IsolatedPage): Promise<void> {
    this.remove(page);
    return this.close(page);
  }
}
