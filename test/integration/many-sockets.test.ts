import { createSocket } from "node:dgram";
import { once } from "node:events";
import dnsPacket from "dns-packet";
import { expect, onTestFinished, test } from "vitest";
import { HostResolver } from "../../crawler-pod/fetch/dns.ts";
import { localJob } from "../support/local-crawl.ts";
import { ROOT, start } from "../support/processes.ts";
import { startWeb } from "../support/test-web.ts";

test("a burst of answers that one socket could not hold is not lost", async () => {
  const asked = [];
  const server = createSocket("udp4").on("message", (message, peer) =>
    asked.push({ peer, ...dnsPacket.decode(message) }),
  );
  await once(server.bind(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  const resolver = new HostResolver([`127.0.0.1:${server.address().port}`], 20_000);
  const lookups = [];
  while (lookups.length < 600) {
    for (let n = 0; n < 50; n++) lookups.push(resolver.resolve(`h${lookups.length}.test`));
    await expect.poll(() => asked.length, { interval: 1 }).toBeGreaterThanOrEqual(2 * lookups.length);
  }
  for (const { peer, id, questions } of asked) {
    const answers = questions[0].type === "A" ? [{ ...questions[0], data: "127.0.0.1" }] : [];
    server.send(dnsPacket.encode({ type: "response", id, questions, answers }), peer.port, peer.address);
  }
  expect((await Promise.all(lookups)).filter((answer) => "cause" in answer)).toEqual([]);
});

test("a crawl of more hosts than it may have open files loses none", async () => {
  const web = await startWeb({});
  const seeds = Array.from({ length: 600 }, (_, n) => `h${n}.test/`);
  const job = localJob(web, seeds, { fetch: { concurrency: 1000 }, retry: { max: 0 } });
  await job.finish(
    start("prlimit", ["--nofile=400", process.execPath, `${ROOT}cli/trawl.ts`, "run", job.file, "--out", job.out]),
  );
  expect(web.pages().sort()).toEqual(seeds.sort());
});
