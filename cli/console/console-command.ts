import { randomBytes } from "node:crypto";
import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { InputError, messageOf } from "../../crds/values/input-error.ts";
import { serverFor } from "../../kube/serve.ts";
import type { ClusterOptions } from "../job/open-job.ts";
import { consoleApi } from "./api.ts";
import { sendAsset } from "./assets.ts";
import { guarded } from "./guard.ts";
import { clusterSource, folderSource } from "./job-source.ts";

export interface ConsoleOptions extends ClusterOptions {
  port?: number;
}

/** `trawl console` */
export async function serveConsole(folder: string | undefined, options: ConsoleOptions): Promise<void> {
  const source = folder === undefined ? clusterSource(options) : folderSource(folder);
  const token = randomBytes(24).toString("hex");
  const api = consoleApi(source);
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
    await Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
  } finally {
    server.close().closeAllConnections();
    source.close();
  }
}
