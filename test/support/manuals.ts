import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { expect } from "vitest";
import { freePort } from "./free-port.ts";
import { start } from "./processes.ts";
import { scratch } from "./scratch.ts";

export const MANUALS = ["/python/", "/postgres/"];

/** Debian's Python and PostgreSQL manuals behind nginx. */
export async function serveManuals(address) {
  const [dir, port] = [scratch(), await freePort(address)];
  const config = `daemon off; pid ${dir}/pid; error_log stderr; events {}
    http {
      include /etc/nginx/mime.types; access_log off;
      server {
        listen ${address}:${port}; root /nonexistent; log_not_found off;
        location /python/ { alias /usr/share/doc/python3.11/html/; }
        location /postgres/ { alias /usr/share/doc/postgresql-doc-15/html/; }
      }
    }`;
  writeFileSync(join(dir, "nginx.conf"), config);
  start("nginx", ["-c", join(dir, "nginx.conf")]);
  await expect.poll(async () => (await fetch(`http://${address}:${port}/python/`)).status).toBe(200);
  return port;
}

/** What `wget -r -p` finds, as bodies by path. It stays on the one host that it is given. */
export async function mirrorWithWget(origin) {
  const cwd = scratch();
  const flags = ["-r", "-p", "-l", "inf", "-nH", "-nv", "--no-proxy", "--default-page=.folder"];
  const { code } = await start("wget", [...flags, ...MANUALS.map((path) => origin + path)], { cwd }).ended;
  // 8 means that some link gave an error status.
  expect([0, 8]).toContain(code);
  const files = readdirSync(cwd, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((entry) => join(entry.parentPath, entry.name));
  return new Map(paths.map((path) => [`/${relative(cwd, path).replace(/\.folder$/, "")}`, readFileSync(path)]));
}
