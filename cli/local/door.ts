import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { shardRoutes } from "../../crawler-pod/pod/routes.ts";
import type { ServedShard } from "../../crawler-pod/pod/served-shard.ts";
import { sendJson, serverFor } from "../../kube/serve.ts";

const DOOR_FILE = ".door";

/** A pod's routes for a shard on this machine. Whoever can read the file with its token may use them. */
export interface Door {
  pid: number;
  port: number;
  token: string;
}

export type OpenDoor = Door & { close: () => void };

export function isAlive(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

export async function openDoor(served: ServedShard): Promise<OpenDoor> {
  const token = randomBytes(24).toString("hex");
  const routes = shardRoutes(served, () => Promise.resolve(true));
  const server = serverFor((request, response) =>
    request.headers.authorization === token
      ? routes(request, response)
      : sendJson(response, 401, { message: "wrong token" }),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.unref().address() as AddressInfo;
  return { pid: process.pid, port, token, close: () => server.close().closeAllConnections() };
}

/** Opens a door to a running shard, and says so in its folder. Gives the function that closes it. */
export async function postDoor(served: ServedShard): Promise<() => void> {
  const { close, ...door } = await openDoor(served);
  const file = join(served.root, DOOR_FILE);
  const post = (): void => {
    try {
      mkdirSync(served.root, { recursive: true });
      writeFileSync(file, JSON.stringify(door), { mode: 0o600 });
      clearInterval(retry);
    } catch {
      // The shard itself reports a folder that is full or cannot be written to.
    }
  };
  const retry = setInterval(post, 1000).unref();
  post();
  return () => {
    clearInterval(retry);
    close();
    if (findDoor(served.root)?.pid === process.pid) rmSync(file, { force: true });
  };
}

export function findDoor(root: string): Door | undefined {
  try {
    const door = JSON.parse(readFileSync(join(root, DOOR_FILE), "utf8")) as Door;
    return isAlive(door.pid) ? door : undefined;
  } catch {
    return undefined;
  }
}
