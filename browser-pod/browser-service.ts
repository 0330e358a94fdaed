import { once } from "node:events";
import { createServer, type ListenOptions, type Server, type Socket } from "node:net";
import { messageOf } from "../crds/values/input-error.ts";
import { Chromium, type ChromiumOptions } from "./chromium.ts";
import { ShardLink } from "./shard-link.ts";

const KEEP_ALIVE_MS = 10_000;
const MAX_CONNECTIONS = 1000;

/** Renders pages for the shards that connect to it, in turn. It starts its browser again whenever that has died. */
export class BrowserService {
  /** May be changed. */
  tabs: number;
  private readonly options: ChromiumOptions;
  private readonly server: Server;
  private readonly waiting = new Set<Socket>();
  private readonly links = new Set<ShardLink>();
  private chromium: Promise<Chromium | undefined>;
  private failure = "";

  private constructor(options: ChromiumOptions, tabs: number, chromium: Chromium) {
    this.options = options;
    this.tabs = tabs;
    this.chromium = Promise.resolve(chromium);
    const sockets = { noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };
    this.server = createServer(sockets, (socket) => {
      this.waiting.add(socket.on("error", () => socket.destroy()).once("close", () => this.waiting.delete(socket)));
      this.serveWaiting();
    });
    this.server.maxConnections = MAX_CONNECTIONS;
  }

  /** Throws an InputError if the browser does not start. */
  static async start(options: ChromiumOptions, tabs: number, address: ListenOptions): Promise<BrowserService> {
    const service = new BrowserService(options, tabs, await Chromium.launch(options));
    await once(service.server.listen(address), "listening");
    return service;
  }

  async close(): Promise<void> {
    this.server.close();
    for (const socket of this.waiting) socket.destroy();
    this.waiting.clear();
    for (const link of this.links) link.close();
    await (await this.chromium)?.close();
  }

  private serveWaiting(): void {
    for (const socket of this.waiting) {
      if (this.links.size >= this.tabs) return;
      this.waiting.delete(socket);
      const link = new ShardLink(socket);
      this.links.add(link);
      // If the shard has gone, it still has the task.
      void this.serve(link)
        .catch(() => undefined)
        .finally(() => {
          link.close();
          this.links.delete(link);
          this.serveWaiting();
        });
    }
  }

  private async serve(link: ShardLink): Promise<void> {
    const chromium = await this.livingChromium();
    if (!chromium) return link.reportFailure(this.failure);
    const order = await link.order();
    await link.report(await chromium.render(order, link.answer, link.closed));
  }

  private livingChromium(): Promise<Chromium | undefined> {
    this.chromium = this.chromium.then(async (last) => {
      if (last?.isAlive || !this.server.listening) return last;
      return Chromium.launch(this.options).catch((error: unknown) => {
        this.failure = messageOf(error);
        return undefined;
      });
    });
    return this.chromium;
  }
}
