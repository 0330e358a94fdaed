import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import type { NatsAccess } from "../../crawler-pod/handoff/nats-link.ts";
import { isOutOfSpace } from "../../crawler-pod/storage/disk-watch.ts";
import { InputError } from "../../crds/values/input-error.ts";

const RESTART_MS = 300;
/** Becomes the server, and leaves a watcher that ends it when our end of the pipe closes: also if we are killed. */
const LAUNCHER = 'exec 3<&0; (read -r _ <&3; kill -KILL $$) & exec nats-server --config "$1"';

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** A NATS server on loopback for the shards of one run. */
export class LocalNats {
  readonly access: NatsAccess;
  private readonly folder: string;
  private readonly config: object;
  private server: ChildProcess | undefined;
  private restart: NodeJS.Timeout | undefined;

  private constructor(folder: string, port: number) {
    const secret = { user: "trawl", password: randomBytes(24).toString("hex") };
    this.folder = folder;
    this.access = { url: `nats://127.0.0.1:${port}`, secret };
    const jetstream = { store_dir: folder, max_file_store: 2 ** 32, max_memory_store: 0 };
    this.config = { host: "127.0.0.1", port, jetstream, authorization: secret };
    // What an earlier run left is of no use: its shards still hold all that they had sent.
    rmSync(folder, { recursive: true, force: true });
    this.launch();
  }

  static async start(folder: string): Promise<LocalNats> {
    if (spawnSync("nats-server", ["--version"]).error) {
      throw new InputError("several replicas need NATS: put nats-server on PATH, or name a server with --nats URL");
    }
    return new LocalNats(folder, await freePort());
  }

  async close(): Promise<void> {
    clearTimeout(this.restart);
    const server = this.server?.removeAllListeners("exit");
    server?.stdin?.end();
    if (server) await once(server, "exit");
    rmSync(this.folder, { recursive: true, force: true });
  }

  private launch(): void {
    const file = join(this.folder, "nats.conf");
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      writeFileSync(file, JSON.stringify(this.config), { mode: 0o600 });
    } catch (error) {
      // The shards report a full disk, and wait for room.
      if (isOutOfSpace(error)) return this.launchAgain();
      throw error;
    }
    // Detached, so that a terminal's Ctrl-C does not take it from the shards before they have closed.
    this.server = spawn("sh", ["-c", LAUNCHER, "sh", file], { stdio: ["pipe", "ignore", "ignore"], detached: true });
    this.server.on("exit", () => this.launchAgain());
  }

  private launchAgain(): void {
    this.server = undefined;
    this.restart = setTimeout(() => this.launch(), RESTART_MS);
  }
}
