import { once } from "node:events";
import { chmodSync, mkdirSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { freePort } from "./free-port.ts";
import { start } from "./processes.ts";
import { scratch } from "./scratch.ts";

/** Starts a server on loopback in a folder of its own. `filesFor` gives its files, "conf" among them. */
export async function startServer(command, flags, filesFor) {
  const [dir, port] = [scratch(), await freePort("127.0.0.1")];
  chmodSync(dir, 0o755);
  for (const [name, content] of Object.entries(filesFor(dir, port))) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
  const server = start(command, [...flags, join(dir, "conf")]);
  const answers = async () => {
    const socket = connect(port, "127.0.0.1");
    return once(socket, "connect").then(
      () => (socket.destroy(), "up"),
      () => server.output.stderr,
    );
  };
  await expect.poll(answers, { timeout: 30_000 }).toBe("up");
  return { dir, port };
}
