import { hash } from "node:crypto";
import { readFile } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { extname } from "node:path";
import { withoutTypes } from "../../browser-pod/without-types.ts";
import { sendJson } from "../../kube/serve.ts";

const SCRIPT = "text/javascript; charset=utf-8";
const TYPES: Record<string, string> = {
  ".ts": SCRIPT,
  ".js": SCRIPT,
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".html": "text/html; charset=utf-8",
};

/** By the names that index.html gives them. */
const LIBRARIES = new Map([
  ["lib/preact.js", "preact"],
  ["lib/hooks.js", "preact/hooks"],
  ["lib/htm.js", "htm"],
  ["lib/uplot.js", "uplot/dist/uPlot.esm.js"],
  ["lib/uplot.css", "uplot/dist/uPlot.min.css"],
]);

function policyFor(page: string): string {
  const importMap = /<script type="importmap">(.*?)<\/script>/s.exec(page)?.[1] ?? "";
  const own = ["style-src", "img-src", "connect-src"].map((kind) => `${kind} 'self'`).join("; ");
  return `default-src 'none'; script-src 'self' 'sha256-${hash("sha256", importMap, "base64")}'; ${own}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'`;
}

/** The browser's code is served from its source, so that the console needs no build step. */
export async function sendAsset(path: string, response: ServerResponse): Promise<void> {
  const name = path || "index.html";
  const library = LIBRARIES.get(name);
  const file = library
    ? import.meta.resolve(library)
    : /^([\w-]+\/)?[\w-]+\.\w+$/.test(name) && new URL(`web/${name}`, import.meta.url);
  const type = TYPES[extname(name)];
  const text = file && type ? await readFile(new URL(file), "utf8").catch(() => undefined) : undefined;
  if (text === undefined) return sendJson(response, 404, { message: "there is no such file" });
  if (name === "index.html") response.setHeader("content-security-policy", policyFor(text));
  response.writeHead(200, { "content-type": type }).end(name.endsWith(".ts") ? withoutTypes(text) : text);
}
