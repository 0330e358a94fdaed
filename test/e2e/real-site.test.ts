import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { expectToolsRead } from "../support/archive-tools.ts";
import { NODE_ADDRESS, newNamespace } from "../support/cluster.ts";
import { payloadOf } from "../support/crawl-output.ts";
import { crawl, resource } from "../support/local-crawl.ts";
import { MANUALS, mirrorWithWget, serveManuals } from "../support/manuals.ts";
import { start } from "../support/processes.ts";
import { startDns } from "../support/test-dns.ts";
import { IDENTITY, linksTo, raw, startWeb } from "../support/test-web.ts";

test("a profile and a job archive all that wget finds of two real manuals, byte for byte", async () => {
  const port = await serveManuals(NODE_ADDRESS);
  const dns = await startDns(NODE_ADDRESS);
  onTestFinished(dns.close);
  const origin = `http://docs.test:${port}`;
  const space = await newNamespace();
  const table = start("kubectl", ["get", "crawljobs", "--watch", "-n", space.name]);
  const settings = {
    identity: IDENTITY,
    politeness: { delayFactor: 0, minDelay: 0 },
    retry: { delay: "100ms" },
    fetch: { dnsServers: [dns.server], allowNetworks: [`${NODE_ADDRESS}/32`] },
    output: { maxFileSize: "5Mi" },
  };
  await space.apply(resource("CrawlProfile", "library", { settings }));
  const job = await space.startJob("manuals", { profile: "library", seeds: MANUALS.map((path) => origin + path) });
  await space.kubectl("wait", "--for=condition=Complete", "crawljob/manuals", "--timeout=5m");

  await expect
    .poll(() => table.output.stdout)
    .toMatch(/manuals +Succeeded +0\/0 +\d{4} +0 +\d+ +[\d.]+Mi +0\/s +Exhausted/);
  expect(table.output.stdout).toMatch(/^NAME +PHASE +READY +DOWNLOADED +QUEUED +FAILED +SIZE +RATE +REASON +AGE\n/);
  expect(table.output.stdout).toMatch(/manuals +Running +1\/1 +[1-9]\d* +[1-9]\d* +\d+ +[\d.]+Mi +[\d.]+\/s +Crawling/);
  await expect.poll(async () => (await space.get("pods")).items).toEqual([]);
  expect((await space.get("persistentvolumeclaims")).items).toHaveLength(1);

  const result = await job.copy();
  expect((await job.status()).progress).toMatchObject({
    downloaded: result.records.length,
    discovered: result.log.length,
    bytes: result.records.reduce((sum, { content }) => sum + content.length, 0),
  });
  const found = await mirrorWithWget(`http://${NODE_ADDRESS}:${port}`);
  expect(found.size).toBeGreaterThan(1500);
  const differing = [...found].filter(
    ([path, body]) => !result.record(origin + path) || !payloadOf(result.record(origin + path)).equals(body),
  );
  expect(differing.map(([path]) => path)).toEqual([]);
  await expectToolsRead(result.arcs);
  console.log(`wget found ${found.size} files; ${result.arcs.length} ARC files hold ${result.records.length} records`);

  const papers = ["checksums", "config", "reports"].flatMap((folder) =>
    readdirSync(join(result.out, "shard-0", folder)),
  );
  expect((await job.copy({ out: result.out })).stdout).toMatch(
    new RegExp(`; ${result.arcs.length + result.indexes.length + papers.length} were there already`),
  );
});

test.each([true, false])("jwarc and warcio read the records of odd replies (compress: %s)", async (compress) => {
  const pages = {
    "/bare": raw("HTTP/1.1 200 OK\nContent-Type: text/html\n\nbare"),
    "/headless": raw("no head"),
    "/short": raw("HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\nshort"),
    "/empty": { status: 204 },
    "/large": { body: Buffer.alloc(3 << 20, "x") },
    "/odd?[a]|{b}^%zz": raw("HTTP/1.1 200 OK\r\nContent-Type: ?\r\n\r\n"),
  };
  const web = await startWeb({ "/": linksTo(...Object.keys(pages)), ...pages });
  const { arcs, records } = await crawl(web, ["a.test/"], { output: { compress } });
  expect(records).toHaveLength(10);
  await expectToolsRead(arcs);
});
