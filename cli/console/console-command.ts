import { randomBytes } from "node:crypto";
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { findBrowser } from "../../browser-pod/find-browser.ts";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { serverFor } from "../../kube/serve.ts";
import type { ClusterOptions } from "../job/open-job.ts";
import { consoleApi } from "./api.ts";
import { sendAsset } from "./assets.ts";
import { guarded } from "./guard.ts";
import { clusterSource, folderSource } from "./jobs/job-source.ts";
import { Sessions } from "./work/sessions.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];
const CLOSING_MS = 6000;

export interface ConsoleOptions extends ClusterOptions {
  port?: number;
  browser?: string;
  browserArg?: string[];
  secrets?: string;
}

/** `trawl console` */
export async function serveConsole(folder: string | undefined, options: ConsoleOptions): Promise<void> {
  const { namespace, context, secrets, browser, browserArg: browserArgs } = options;
  if (browser !== undefined) findBrowser(browser);
  const source = folder === undefined ? clusterSource(options) : folderSource(folder);
  const token = randomBytes(24).toString("hex");
  const sessions = new Sessions(source, { namespace, context, secrets, browser, browserArgs });
  const api = consoleApi(sessions);
  const server = serverFor(
    guarded(token, (path, request, response) =>
      path.startsWith("api/") ? api(path.slice(4), request, response) : sendAsset(path, response),
    ),
  );
  try {
    // A source that cannot be read is better told of here than in the browser.
    await source.list();
    await once(server.listen(options.port ?? 0, "127.0.0.1"), "listening").catch((error: unknown) => {
      throw new InputError(`--port: ${messageOf(error)}`);
    });
    console.log(
      `The console for ${source.title} is at\n\n  http://127.0.0.1:${(server.address() as AddressInfo).port}/${token}/\n`,
    );
    console.log("Whoever has that address on this machine can act as you. Ctrl-C ends it.");
    // The listeners stay, since dying of a second signal would leave a replay's browser and an export's files behind.
    await new Promise((resolve) => SIGNALS.forEach((signal) => process.on(signal, resolve)));
  } finally {
    server.close().closeAllConnections();
    await Promise.race([sessions.close(), sleep(CLOSING_MS, undefined, { ref: false })]);
    source.close();
  }
  // A request that still waits for a pod would keep the process for minutes.
  process.exit(0);
}
