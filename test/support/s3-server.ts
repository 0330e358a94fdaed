import { once } from "node:events";
import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { createServer, request } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished } from "vitest";
import { freePort } from "./free-port.ts";
import { start } from "./processes.ts";
import { scratch } from "./scratch.ts";

export const S3_KEYS = { AWS_ACCESS_KEY_ID: "archive", AWS_SECRET_ACCESS_KEY: "s3-s3cret" };
export const S3_SECRET = { apiVersion: "v1", kind: "Secret", metadata: { name: "s3" }, stringData: S3_KEYS };

/**
 * versitygw, which checks signatures and checksums and keeps each object as a plain file, behind a proxy that can
 * misbehave. `store.fault(request)` may give a status to answer with, { status, headers, code }, "corrupt", "drop" or "mute",
 * or a promise of one.
 */
export async function startS3(address = "127.0.0.1", region = "us-east-1") {
  const [root, port] = [scratch(), await freePort("127.0.0.1")];
  mkdirSync(join(root, "crawls"));
  const flags = [
    "--access",
    S3_KEYS.AWS_ACCESS_KEY_ID,
    "--secret",
    S3_KEYS.AWS_SECRET_ACCESS_KEY,
    "--port",
    `127.0.0.1:${port}`,
  ];
  start(`${process.env.E2E_TOOLS}/versitygw`, [...flags, "--region", region, "--quiet", "posix", root]);
  await expect.poll(async () => (await fetch(`http://127.0.0.1:${port}/`)).status).toBe(403);

  const store = { requests: [], fault: () => undefined };
  async function relay(incoming, response) {
    const { method, url } = incoming;
    const body = await buffer(incoming);
    const seen = {
      method,
      url,
      nth: store.requests.filter((one) => one.method === method && one.url === url).length + 1,
    };
    store.requests.push(seen);
    const fault = await store.fault(seen);
    if (typeof fault === "number") return response.writeHead(fault).end();
    if (typeof fault === "object")
      return response
        .writeHead(fault.status, fault.headers)
        .end(`<Error><Code>${fault.code}</Code><Message>Not here.</Message></Error>`);
    if (fault === "drop") return response.destroy();
    if (fault === "corrupt") body[body.length >> 1] ^= 1;
    const onward = request({ host: "127.0.0.1", port, method, path: url, headers: incoming.headers }).end(body);
    // The server refuses a part of an aborted upload without reading it, so a reset can follow its answer.
    onward.on("error", () => response.destroy());
    const [answer] = await once(onward, "response");
    seen.status = answer.statusCode;
    const content = await buffer(answer);
    if (fault === "mute") response.destroy();
    else response.writeHead(answer.statusCode, answer.headers).end(content);
  }
  const proxy = createServer((incoming, response) => relay(incoming, response).catch(() => response.destroy())).listen(
    0,
    address,
  );
  await once(proxy, "listening");
  onTestFinished(() => proxy.close().closeAllConnections());

  return Object.assign(store, {
    upload: { bucket: "crawls", endpoint: `http://${address}:${proxy.address().port}`, secretName: "s3" },
    /** Forgets the multipart uploads that are under way, as a bucket's lifecycle rule does. */
    abortUploads: () => rmSync(join(root, "crawls/.sgwtmp/multipart"), { recursive: true }),
    /** Where the server keeps what a job has uploaded. */
    folderOf: (job) => join(root, "crawls", job, readdirSync(join(root, "crawls", job))[0]),
  });
}
