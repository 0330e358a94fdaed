// `npm start`: archives the bundled site from a server on loopback, or runs the files and flags that it is given.
import { once } from "node:events";
import { mkdtemp, mkdir, readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { main } from "../cli/program.ts";

const EXAMPLES = fileURLToPath(new URL("../examples", import.meta.url));
const TYPES: Record<string, string> = { ".html": "text/html", ".css": "text/css", ".svg": "image/svg+xml" };

function trawlRun(args: string[]): Promise<number> {
  return main(["node", "trawl", "run", ...args]);
}

async function archiveBundledSite(): Promise<number> {
  const server = createServer((request, response) => {
    const path = new URL(request.url ?? "/", "http://site").pathname.replace(/\/$/, "/index.html");
    readFile(join(EXAMPLES, "site", path)).then(
      (body) => response.setHeader("content-type", TYPES[extname(path)] ?? "text/plain").end(body),
      () => response.writeHead(404).end(),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  console.log(`Archiving the bundled site, served at ${url}`);
  await mkdir("crawls", { recursive: true });
  const exitCode = await trawlRun([
    join(import.meta.dirname, "bundled-site.yaml"),
    url,
    "--out",
    await mkdtemp("crawls/example-"),
  ]);
  server.close();
  return exitCode;
}

// npm runs scripts in the package's folder, but the user's paths are relative to where they typed the command.
process.chdir(process.env.INIT_CWD ?? ".");
process.exitCode = await (process.argv.length > 2 ? trawlRun(process.argv.slice(2)) : archiveBundledSite());
