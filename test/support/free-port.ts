import { once } from "node:events";
import { createServer } from "node:net";

export async function freePort(address) {
  const server = createServer().listen(0, address);
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}
