import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { openCrawlServices, stageServices } from "../../crawler-pod/shard/crawl-services.ts";
import { openShardState } from "../../crawler-pod/shard/shard-state.ts";
import { ShardFolder } from "../../crawler-pod/storage/shard-folder.ts";
import { ActiveVisit } from "../../crawler-pod/visit/active-visit.ts";
import { configure } from "../../crawler-pod/visit/configuration.ts";
import { fetch } from "../../crawler-pod/visit/fetch/fetch.ts";
import { prepare } from "../../crawler-pod/visit/prepare/prepare.ts";
import { process } from "../../crawler-pod/visit/process/process.ts";
import { record } from "../../crawler-pod/visit/record/record.ts";
import { visit } from "../../crawler-pod/visit/visit.ts";
import { mergeSettings } from "../../crds/layers.ts";
import { readCrawl, readLog } from "../support/crawl-output.ts";
import { setupOf } from "../support/rulebook.ts";
import { scratch } from "../support/scratch.ts";
import { html, linksTo, startWeb } from "../support/test-web.ts";

const PLUGIN = { name: "p", module: { configMapKeyRef: { name: "c", key: "k" } } };
const SECRETS = { ann: { username: "ann", password: "sesame" } };

/** A shard's real parts with no control loop, so that a test can look in between the stages. */
async function openEngine(web, seeds, settings = {}) {
  const out = scratch();
  const folder = await ShardFolder.open(join(out, "shard-0"), "test");
  const state = openShardState(folder);
  const setup = setupOf(mergeSettings(web.settings, { extract: { favicon: false }, ...settings }), seeds.map(web.url));
  setup.plan.contents["ConfigMap c, key k,"] = ['export default () => ({ beforeFetch() { throw new Error("no"); } })'];
  const config = await configure(setup, SECRETS, "host");
  const services = openCrawlServices(0, state, config, {
    onHostReady: () => undefined,
    usesBrowser: () => false,
    receive(finding) {
      if (finding.kind === "uri") services.frontier.admit(finding.uri);
      else services.robots.learn(finding.origin, finding.robots, 3_600_000);
    },
  });
  const { frontier, router, fetcher, workers } = services;
  onTestFinished(async () => {
    fetcher.closeIdle();
    frontier.scheduler.close();
    await workers.close();
    await folder.close();
  });
  router.setShards(1);
  for (const seed of seeds) frontier.admit({ url: web.url(seed), hops: "", scoped: 1 });
  const stages = stageServices(state, services, config);

  const nextVisit = async () => {
    let host;
    await expect.poll(() => (host = frontier.scheduler.take()), { interval: 5 }).toBeDefined();
    return { host, head: host.queue.head(), slot: 1 };
  };
  const capturesOf = async ({ host, head }) => {
    const step = prepare(head, host, stages.prepare);
    if (step.kind === "decided") return [step.capture];
    return process(await fetch(step, new AbortController().signal, stages.fetch), stages.process);
  };
  const output = async () => {
    state.archive.closeFiles();
    await folder.committer.commit();
    return readCrawl(out);
  };
  const recordVisit = (captures, visit) => record(captures, visit, stages.record);
  return { out, state, services, stages, config, nextVisit, capturesOf, recordVisit, output };
}

test("a fault in our own code fails its URI with an alert, and the crawl goes on", async () => {
  const web = await startWeb({ "/": linksTo("poison", "next"), "/poison": html(""), "/next": html("") });
  const { stages, state, services, ...engine } = await openEngine(web, ["a.test/"]);
  const { history } = stages.prepare;
  stages.prepare.history = {
    lastCapture: (url, dedup) => (url.endsWith("poison") ? null.fault : history.lastCapture(url, dedup)),
  };
  while (state.stats.live.counters.queued > 0) {
    await state.folder.committer.commit();
    services.frontier.queueLastTries(services.frontier.scheduler.hostCount === 0);
    const { host, head } = await engine.nextVisit();
    await visit(new ActiveVisit(host, head, 1, () => undefined), stages);
  }
  const { line } = await engine.output();
  expect(["poison", "next"].map((path) => line(web.url(`a.test/${path}`)).status)).toEqual([-5, 200]);
  expect(readLog(engine.out, "alerts.log").join()).toMatch(/poison: a fault in Trawl: Cannot read properties of null/);
});

/** A form login behind Basic authentication, whose page sets a cookie that the form needs. */
function guardedSite() {
  return startWeb(async ({ path, nth, headers, incoming }) => {
    if (path === "/robots.txt") return { body: "User-agent: *\nDisallow: /private" };
    if (!headers.authorization) return { status: 401, headers: { "www-authenticate": 'Basic realm="all"' } };
    if (path === "/in/form")
      return {
        headers: { "set-cookie": "a=1; Path=/" },
        body: "<form><input type=hidden name=t value=7><input name=password>",
      };
    if (path === "/in/send") {
      const right = headers.cookie === "a=1" && (await text(incoming)).includes("t=7");
      return right ? { headers: { "set-cookie": "b=2; Path=/" }, body: "Welcome" } : { status: 403 };
    }
    if (headers.cookie !== "a=1; b=2") return { status: 403 };
    if (path === "/") return linksTo("private", "busy");
    return nth === 1 ? { status: 503 } : { headers: { "set-cookie": "c=3" } };
  });
}

test("prepare, fetch and process change nothing, through lookups, logins, plugins, retries and refusals", async () => {
  const web = await guardedSite();
  const login = { server: web.url("a.test"), secretName: "ann" };
  const credentials = [login, { ...login, form: { page: "/in/form", action: "/in/send" } }];
  const engine = await openEngine(web, ["a.test/"], { credentials, plugins: [PLUGIN] });
  const { folder, stats } = engine.state;
  const inMemory = ({ host }) =>
    structuredClone({
      totals: stats.live,
      cookie: engine.services.cookies.header(web.url("a.test/")),
      uses: ["a.test/", "a.test/in/"].map((name) => engine.config.auth.answerFor(web.url(name))?.uses),
      notBefore: host.rest.notBefore,
    });

  const kinds = [];
  while (stats.live.counters.queued > 0) {
    const visit = await engine.nextVisit();
    await folder.committer.commit();
    const before = inMemory(visit);
    const captures = await engine.capturesOf(visit);
    kinds.push(...captures.map(({ kind }) => kind));
    expect([folder.committer.dirty, inMemory(visit)], kinds.join(" ")).toEqual([false, before]);
    engine.recordVisit(captures, visit);
    expect(folder.committer.dirty).toBe(true);
  }

  expect(kinds.join(" ")).toBe("lookup robotsNeeded reply login repeat reply failure failed probe reply");
  const { log } = await engine.output();
  expect(log.map(({ status, url }) => `${status} ${url.replace(web.url("a.test"), "")}`)).toEqual([
    "1 dns:a.test",
    "200 /robots.txt",
    "200 /in/form",
    "200 /in/send",
    "200 /",
    "-9998 /private",
    "200 /busy",
  ]);
  expect(Object.keys(stats.live.alerts)).toEqual(["plugin p, beforeFetch"]);
  expect(engine.services.cookies.header(web.url("a.test/"))).toBe("a=1; b=2; c=3");
});

test("record takes several captures in one turn, also one that was never queued", async () => {
  const web = await startWeb({ "/": linksTo("next"), "/part": html("a part") });
  const engine = await openEngine(web, ["a.test/"]);
  let visit = await engine.nextVisit();
  let captures = await engine.capturesOf(visit);
  while (captures[0].kind !== "reply" || captures[0].uri.robotsFor) {
    engine.recordVisit(captures, visit);
    visit = await engine.nextVisit();
    captures = await engine.capturesOf(visit);
  }
  const part = { uri: { url: web.url("a.test/part"), hops: "E", scoped: 1 } };
  captures.push(...(await engine.capturesOf({ host: visit.host, head: part })));

  engine.recordVisit(captures, visit);

  expect(engine.state.stats.live.counters).toMatchObject({ discovered: 5, downloaded: 4, queued: 1 });
  expect(visit.host.queue.head().uri.url).toBe(web.url("a.test/next"));
  expect((await engine.output()).urls).toEqual([
    "dns:a.test",
    ...["a.test/", "a.test/part", "a.test/robots.txt"].map(web.url),
  ]);
});
