import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createReadStream, statSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { join } from "node:path";
import dnsPacket from "dns-packet";
import mime from "mime";

const ADDRESS = "127.0.0.1";
const NO_SUCH_NAME = 3;

async function startResolver(hosts: string[]): Promise<() => void> {
  const socket = createSocket("udp4").on("message", (message, peer) => {
    const { id, questions = [] } = dnsPacket.decode(message);
    const known = questions.filter(({ name }) => hosts.includes(name));
    const answers = known
      .filter(({ type }) => type === "A")
      .map(({ name }) => ({ type: "A" as const, name, ttl: 60, data: ADDRESS }));
    const flags = dnsPacket.RECURSION_AVAILABLE | (known.length > 0 ? 0 : NO_SUCH_NAME);
    socket.send(dnsPacket.encode({ type: "response", id, flags, questions, answers }), peer.port, peer.address);
  });
  await once(socket.bind(53, ADDRESS), "listening");
  return () => socket.close();
}

function kindOf(path: string): "file" | "folder" | undefined {
  try {
    return statSync(path).isFile() ? "file" : "folder";
  } catch {
    return undefined;
  }
}

function serveFile(folder: string, { url = "/", headers }: IncomingMessage, response: ServerResponse): void {
  const { hostname, pathname, search } = new URL(`http://${headers.host}${url}`);
  const name = pathname.replace(/(%[\da-f]{2})+/gi, (bytes) =>
    Buffer.from(bytes.replaceAll("%", ""), "hex").toString(),
  );
  const path = join(folder, hostname.replace(/\.test$/, ""), join("/", name.replace(/\/$/, "/index.html")));
  const kind = kindOf(path);
  if (kind === "folder") response.writeHead(301, { location: `${pathname}/${search}` }).end();
  else if (!kind) response.writeHead(404, { "content-type": "text/plain" }).end("Not found");
  else {
    response.writeHead(200, { "content-type": mime.getType(path) ?? "application/octet-stream" });
    createReadStream(path).pipe(response);
  }
}

/** Serves `folder/NAME` as http://NAME.test/, with a resolver that knows no other name. Gives what stops both. */
export async function serveSites(folder: string, names: string[]): Promise<() => void> {
  const stopResolver = await startResolver(names.map((name) => `${name}.test`));
  const server = createServer((request, response) => serveFile(folder, request, response));
  await once(server.listen(80, ADDRESS), "listening");
  return () => {
    stopResolver();
    server.close().closeAllConnections();
  };
}
