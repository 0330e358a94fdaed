import { randomInt } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer } from "node:net";

/** Below the ports that the kernel hands out, and below Kubernetes' node ports. */
const [FIRST, END] = [20_000, 30_000];

async function isBound(socket) {
  try {
    await once(socket, "listening");
    return true;
  } catch (error) {
    if (error.code !== "EADDRINUSE") throw error;
    socket.close();
    return false;
  }
}

/** Holding the UDP port of the same number tells other test processes that it is taken, until this one ends. */
const claimPort = (port) => isBound(createSocket("udp4").unref().bind(port, "127.0.0.1"));

/**
 * A TCP port that no other test or program is given, at any address. So it refuses connections until the test listens
 * there, and is still free when a stopped server starts again. Port 0 promises neither.
 */
export async function freePort(address) {
  for (;;) {
    const port = randomInt(FIRST, END);
    if (!(await claimPort(port))) continue;
    const server = createServer().listen(port, address);
    if (!(await isBound(server))) continue;
    await once(server.close(), "close");
    return port;
  }
}
