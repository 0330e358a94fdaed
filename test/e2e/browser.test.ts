import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { conditionOf, NODE_ADDRESS, newNamespace } from "../support/cluster.ts";
import { SECOND_NODE } from "../support/nodes.ts";
import { html, startWeb } from "../support/test-web.ts";

const HOSTS = ["a.test", "b.test", "c.test", "d.test"];

/**
 * On each host a chain of pages, which goes on until `end` is called. Only a browser can follow one: a page's script
 * asks the next host whether there is another page, and then makes the link.
 */
async function startChains() {
  const goesOn = new Map();
  let ended = false;
  const questionOf = (host, n) => `${HOSTS[(HOSTS.indexOf(host) + 1) % HOSTS.length]}/${host}-${n}`;
  const page = (host, n) =>
    html(`<body><script>
      fetch(atob("${btoa(web.url(questionOf(host, n)))}")).then((reply) => reply.json()).then((more) => {
        if (more) document.body.append(Object.assign(document.createElement("a"), { href: ${n} + 1 }));
      });
    </script>`);
  const web = await startWeb(
    async ({ host, path, name }) => {
      if (/^\/\d+$/.test(path)) return page(host, Number(path.slice(1)));
      if (!/-\d+$/.test(path)) return { status: 404 };
      // So that few pages are rendered, and one is nearly always open.
      if (!ended) await sleep(2000);
      if (!goesOn.has(name)) goesOn.set(name, !ended);
      const headers = { "content-type": "application/json", "access-control-allow-origin": "*" };
      return { headers, body: String(goesOn.get(name)) };
    },
    { address: NODE_ADDRESS },
  );
  const chainFrom = (host, n) => {
    const question = questionOf(host, n);
    return [`${host}/${n}`, question, ...(goesOn.get(question) ? chainFrom(host, n + 1) : [])];
  };
  return {
    web,
    async eachGoesOn() {
      const lengths = () => HOSTS.map((host) => chainFrom(host, 0).length);
      const before = lengths();
      // By two pages, since the first may have asked already.
      await expect.poll(() => lengths().every((length, index) => length >= before[index] + 4)).toBe(true);
    },
    end: () => (ended = true),
    expected: () => HOSTS.flatMap((host) => chainFrom(host, 0).map(web.url)).sort(),
  };
}

const browsersOf = async (space) =>
  (await space.get("pods")).items.filter(({ metadata }) => metadata.name.startsWith("browser-"));

const tabsOf = async (space) =>
  (await browsersOf(space)).map(({ spec }) => spec.containers[0].env.find(({ name }) => name === "TRAWL_TABS").value);

async function expectConfined(space, web) {
  const [{ metadata, spec, status }] = await browsersOf(space);
  expect(spec.volumes).toEqual([{ name: "scratch", emptyDir: { sizeLimit: "2Gi" } }]);
  expect(await space.kubectl("exec", metadata.name, "--", "cat", "/proc/mounts")).not.toContain("secrets");
  // Only node-cluster enforces policies.
  if (!SECOND_NODE) return;
  const targets = {
    browser: `${status.podIP}/8081`,
    crawler: `${(await space.get("pod", "trawl-city-1")).status.podIP}/8080`,
    web: `${NODE_ADDRESS}/${web.port}`,
  };
  const reachedFrom = async (pod, names) => {
    const tries = names.map((name) => `timeout 3 bash -c '</dev/tcp/${targets[name]}' && echo ${name} &`);
    const output = await space.kubectl("exec", pod, "--", "bash", "-c", `${tries.join(" ")} wait`);
    return output.split("\n").slice(0, -1).sort();
  };
  await expect.poll(() => reachedFrom("trawl-city-0", Object.keys(targets))).toEqual(Object.keys(targets));
  expect(await reachedFrom(metadata.name, ["crawler", "web"])).toEqual([]);
}

test("two shards render pages in a confined browser pod, and lose nothing when it or one of them goes", async () => {
  const [chains, space] = [await startChains(), await newNamespace()];
  const { web } = chains;
  const job = await space.startJob("city", {
    seeds: HOSTS.map((host) => web.url(`${host}/0`)),
    settings: { ...web.settings, scope: { maxHops: 1000 }, browser: { render: "Always", program: "chrome" } },
    replicas: 2,
  });
  await chains.eachGoesOn();
  expect(await job.warnings()).toContain("spec.settings.browser.program: is not used on a cluster");
  await expectConfined(space, web);

  // It has room for the crawlers and NATS only.
  await space.setQuota({ "limits.memory": "5Gi" });
  await space.kubectl("delete", "pod", "--selector=app.kubernetes.io/component=browser", "--grace-period=1");
  await job.says("BrowserUnreachable");
  await expect.poll(job.message).toMatch(/Pod browser-city-\w+-0 cannot be made: .*exceeded quota/);
  await space.kubectl("delete", "resourcequota/team");
  await chains.eachGoesOn();

  await space.kubectl("delete", "pod", "trawl-city-1", "--grace-period=1");
  await job.edit({ settings: { browser: { tabs: 5 } } });
  await expect.poll(() => tabsOf(space)).toEqual(["5"]);
  await chains.eachGoesOn();

  await job.edit({ state: "Paused" });
  await expect.poll(() => browsersOf(space)).toEqual([]);
  chains.end();
  await job.edit({ state: "Running" });
  await job.reaches("Succeeded");
  await expect.poll(() => space.names("pods")).toEqual([]);

  // It is rendered, so the browser must come back. Its question is the last, since the chains have ended.
  await job.edit({ patch: { request: "late", urls: [web.url("a.test/900")] } });
  await expect.poll(web.pages).toContain("b.test/a.test-900");
  await job.reaches("Succeeded");
  await expect.poll(() => browsersOf(space)).toEqual([]);

  const { urls, warcs } = await job.copy();
  const patched = ["a.test/900", "b.test/a.test-900"].map(web.url);
  expect(urls.filter((url) => /^http.*\d$/.test(url))).toEqual([...chains.expected(), ...patched].sort());
  expect(new Set(warcs.map((file) => /shard-\d/.exec(file)[0])).size).toBe(2);
  expect(web.overlaps).toEqual([]);
});

test("a job that asks for more browsers than the chart allows stalls, and gets no pod", async () => {
  const [web, space] = [await startWeb({}, { address: NODE_ADDRESS }), await newNamespace()];
  const settings = { ...web.settings, browser: { render: "Auto", pods: 11 } };
  const job = await space.startJob("city", { seeds: [web.url("a.test/")], settings });
  const stall = async () => conditionOf(await job.status(), "Stalled");
  const naming = (value) => ({ reason: "TooManyBrowsers", message: expect.stringContaining(value) });
  await expect.poll(stall).toMatchObject(naming("browser.maxPods (10)"));
  await job.edit({ settings: { browser: { pods: 1, tabs: 9 } } });
  await expect.poll(stall).toMatchObject(naming("browser.maxTabs (8)"));
  expect(await space.names("statefulsets")).toEqual([]);
});
