import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { CHART, kubectl, NODE_ADDRESS, newNamespace } from "../support/cluster.ts";
import { commands } from "../support/commands.ts";
import { object, orderXml, PUBLIC_CONFIGURATIONS, values } from "../support/heritrix-jobs.ts";
import { resource } from "../support/local-crawl.ts";
import { ROOT, start, succeed } from "../support/processes.ts";
import { DATA } from "../support/public-data.ts";
import { scratch } from "../support/scratch.ts";
import { gate, startWeb } from "../support/test-web.ts";

const GITOPS = `${ROOT}examples/gitops`;

function luaOf(value) {
  if (typeof value !== "object") return JSON.stringify(value);
  return `{${Object.entries(value).map(([key, inner]) => (Array.isArray(value) ? luaOf(inner) : `[ ${JSON.stringify(key)} ]=${luaOf(inner)}`))}}`;
}

/** With no more of Lua's libraries than Argo CD gives. */
function argoHealth(job) {
  const script = `local check = loadfile("${GITOPS}/argocd/health.lua"); setfenv(check, { obj = ${luaOf(job)}, ipairs = ipairs }); io.write(check().status)`;
  return succeed("lua5.1", ["-"], { input: script });
}

test("the example repository is built, validated and crawled, and applying it again crawls nothing", async () => {
  const [web, space, dir] = [await startWeb({}, { address: NODE_ADDRESS }), await newNamespace(), scratch()];
  cpSync(GITOPS, dir, { recursive: true });
  const city = join(dir, "collections/city");
  const edit = (file, change) => writeFileSync(file, change(readFileSync(file, "utf8")));
  edit(join(city, "kustomization.yaml"), (text) => text.replace("namespace: city", `namespace: ${space.name}`));
  edit(join(city, "seeds.csv"), (text) =>
    text.replace(/https:\/\/www\.example\.(\w+)\//g, (_, top) => web.url(`${top}.test/`)),
  );
  edit(join(dir, "profiles/library.yaml"), (text) => stringify({ ...parse(text), spec: { settings: web.settings } }));
  const validation = await commands().start(["validate", "--strict", "-"], { input: await kubectl("kustomize", city) })
    .ended;
  expect(validation).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Valid: 1 job and 1 profile\n/) });

  const job = space.job("city-spring");
  await kubectl("apply", "--server-side", "-k", city);
  await job.reaches("Succeeded");
  expect(web.pages().sort()).toEqual(["net.test/", "org.test/"]);
  const [{ completionTime }, requests] = [await job.status(), web.requests.length];
  await kubectl("apply", "--server-side", "-k", city);
  edit(join(city, "job.yaml"), (text) => text.replace("100000", "200000"));
  await kubectl("apply", "--server-side", "-k", city);
  await expect.poll(job.status).toMatchObject({ observedGeneration: 2, phase: "Succeeded", completionTime });
  await expect.poll(async () => (await space.get("pods")).items).toEqual([]);
  expect(web.requests).toHaveLength(requests);
  expect(await argoHealth(await space.get("crawljob", "city-spring"))).toBe("Healthy");

  writeFileSync(
    join(dir, "argocd-cm.yaml"),
    stringify({ apiVersion: "v1", kind: "ConfigMap", metadata: { name: "argocd-cm" } }),
  );
  writeFileSync(join(dir, "kustomization.yaml"), stringify({ resources: ["argocd-cm.yaml"], components: ["argocd"] }));
  expect(parse(await kubectl("kustomize", dir))).toMatchObject({
    metadata: { name: "argocd-cm" },
    data: { "resource.customizations.health.trawl.dev_CrawlJob": expect.stringContaining("Suspended") },
  });
});

test("kstatus, by which Flux and Helm wait, and the check for Argo CD tell a job's health", async () => {
  const [web, space, chart] = [
    await startWeb(
      {
        "a.test/": gate().page,
        "lists.test/": ({ headers }) => ({ body: gzipSync(`http://${headers.host.replace("lists", "a")}/`) }),
      },
      { address: NODE_ADDRESS },
    ),
    await newNamespace(),
    scratch(),
  ];
  mkdirSync(join(chart, "templates"));
  writeFileSync(join(chart, "Chart.yaml"), stringify({ apiVersion: "v2", name: "crawl", version: "1.0.0" }));
  const sync = async (more, timeout) => {
    const spec = { seedsFrom: [{ url: web.url("lists.test/") }], settings: web.settings, ...more };
    writeFileSync(join(chart, "templates/job.yaml"), stringify(resource("CrawlJob", "city", spec)));
    return start("helm", [
      "upgrade",
      "--install",
      "crawl",
      chart,
      "-n",
      space.name,
      "--wait=watcher",
      `--timeout=${timeout}`,
    ]).ended;
  };
  const job = space.job("city");
  const health = async () => argoHealth(await space.get("crawljob", "city"));

  expect(await sync({ profile: "missing" }, "3s")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("InProgress"),
  });
  await job.says("ProfileNotFound");
  expect(await health()).toBe("Progressing");
  expect(await sync({}, "4m")).toMatchObject({ code: 0 });
  expect([(await job.status()).phase, await health()]).toEqual(["Running", "Healthy"]);
  expect(await sync({ state: "Paused" }, "4m")).toMatchObject({ code: 0 });
  expect([await job.status(), await health()]).toMatchObject([
    { phase: "Paused", progress: { queued: 1 } },
    "Suspended",
  ]);
  expect(await sync({ seedsFrom: [] }, "15s")).toMatchObject({ code: 1, stderr: expect.stringContaining("Failed") });
  expect(await health()).toBe("Degraded");
});

test.each(readdirSync(`${ROOT}test/fixtures`))(
  "the manifests and values of %s are accepted, and the chart renders alike each time",
  async (format) => {
    const [folder, space, out] = [`${ROOT}test/fixtures/${format}`, await newNamespace(), scratch()];
    await space.kubectl("apply", "--dry-run=server", "-f", `${folder}/manifests.yaml`);
    const render = (chart, ...flags) => succeed("helm", ["template", "other", chart, ...flags]);
    expect(await render(CHART, "-f", `${folder}/values.yaml`)).toBe(await render(CHART, "-f", `${folder}/values.yaml`));
    await succeed(`${ROOT}hack/package-chart`, ["example.org/packaged", out]);
    const packaged = await render(join(out, readdirSync(out)[0]));
    expect(packaged).toContain('image: "example.org/packaged:');
    expect(packaged).toContain("example.org/packaged-browser:");
  },
);

test("the API server accepts what Heritrix's jobs are imported to", async () => {
  const [space, own] = [await newNamespace(), join(scratch(), "order.xml")];
  const login = object(
    "login",
    "Rfc2617Credential",
    values({ "credential-domain": "example.org", login: "no", password: "0123" }),
  );
  writeFileSync(
    own,
    orderXml({ more: object("credential-store", "CredentialStore", `<map name="credentials">${login}</map>`) }),
  );
  for (const file of [
    own,
    ...(existsSync(DATA) ? Object.keys(PUBLIC_CONFIGURATIONS) : []).map((name) => `${DATA}/heritrix-files/${name}`),
  ]) {
    const input = await commands().text("import", file);
    expect(await succeed("kubectl", ["apply", "--dry-run=server", "-n", space.name, "-f", "-"], { input })).toMatch(
      /crawlprofile.* created.*\ncrawljob.* created/,
    );
  }
});
