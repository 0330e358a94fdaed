import { randomInt } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer } from "node:net";

/** Below the ports that the kernel hands out, and below Kubernetes' node ports. */
const PORT_RANGE = [20_000, 30_000];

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

/** The UDP port of the same number is a lock that other test processes see. It is held until this process ends. */
const claimPort = (port) => isBound(createSocket("udp4").unref().bind(port, "127.0.0.1"));

/**
 * A TCP port that no other test or program is given, at any address. So it refuses connections until the test listens
 * there, and is still free when a stopped server starts again. A port chosen by the kernel may go to another test.
 */
export async function freePort(address) {
  for (;;) {
    const port = randomInt(...PORT_RANGE);
    if (!(await claimPort(port))) continue;
    const server = createServer().listen(port, address);
    if (!(await isBound(server))) continue;
    await once(server.close(), "close");
    return port;
  }
}
