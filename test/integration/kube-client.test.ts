import { existsSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createTcpServer } from "node:net";
import { join } from "node:path";
import { pino } from "pino";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { connectInCluster } from "../../kube/connect.ts";
import { Informer } from "../../kube/informer.ts";
import { base64, certificates, connectWith, listen, put, startApiServer } from "../support/mock-api-server.ts";
import { startTunnelProxy } from "../support/tunnel-proxy.ts";

const UNAUTHORIZED = { status: 401, body: { reason: "Unauthorized", message: "Unauthorized" } };
const V1 = "client.authentication.k8s.io/v1";

/** A plugin beside the kubeconfig. `$RUN` counts its runs, and it prints the file `output-$RUN` or else `output`. */
function plugin({ dir }, outputs, fields = {}, script = "") {
  for (const [name, status] of Object.entries(outputs))
    put(join(dir, name), { apiVersion: V1, kind: "ExecCredential", status });
  const lines = [
    "#!/bin/sh",
    `cd ${dir}; echo "$* $REGION" >> runs; RUN=$(wc -l < runs); printf %s "$KUBERNETES_EXEC_INFO" > info`,
    script,
    "cat output-$RUN 2>/dev/null || cat output",
  ];
  put(join(dir, "bin/login"), lines.join("\n"), { mode: 0o755 });
  return { exec: { apiVersion: V1, command: "bin/login", interactiveMode: "IfAvailable", ...fields } };
}

const runsOf = ({ dir }) => readFileSync(join(dir, "runs"), "utf8").split("\n").slice(0, -1);

describe("credentials", () => {
  test("a token file is read again, and its last token serves while it is away", async () => {
    const server = await startApiServer();
    const api = server.connect({ tokenFile: "token" });
    await expect(api.call("/")).rejects.toThrow(`cannot read the token file ${server.dir}/token`);
    for (const token of ["one\n", "two", undefined]) {
      if (token) put(join(server.dir, "token"), token);
      else rmSync(join(server.dir, "token"));
      await api.call("/");
    }
    expect(server.tokens()).toEqual(["one", "two", "two"]);
  });

  test("a plugin gets its arguments, environment and cluster, and runs once for many requests", async () => {
    const server = await startApiServer();
    const fields = { args: ["get", "token"], env: [{ name: "REGION", value: "north" }], provideClusterInfo: true };
    const extensions = [{ name: "client.authentication.k8s.io/exec", extension: { audience: "a" } }];
    const api = server.connect(plugin(server, { output: { token: "t" } }, fields), { extensions });
    await Promise.all([api.call("/"), api.call("/")]);
    await api.call("/");
    expect([server.tokens(), runsOf(server)]).toEqual([["t", "t", "t"], ["get token north"]]);
    expect(JSON.parse(readFileSync(join(server.dir, "info"), "utf8"))).toEqual({
      apiVersion: V1,
      kind: "ExecCredential",
      spec: { interactive: false, cluster: { ...server.cluster, config: { audience: "a" } } },
    });
  });

  test("a plugin's certificate that has expired is replaced, on a new connection", async () => {
    const server = await startApiServer();
    const pair = ({ cert, key }) => ({ clientCertificateData: cert, clientKeyData: key });
    const outputs = {
      "output-1": { ...pair(certificates().local), expirationTimestamp: "2020-01-01T00:00:00Z" },
      output: { ...pair(certificates().server), expirationTimestamp: "2999-01-01T00:00:00+02:00" },
    };
    const api = server.connect(plugin(server, outputs));
    for (let n = 0; n < 3; n++) await api.call("/");
    expect(server.requests.map(({ client }) => client)).toEqual(["localhost", "api.test", "api.test"]);
    expect(runsOf(server)).toHaveLength(2);
  });

  test("a 401 has the plugin run again and the request repeated once, unless it is a pod's", async () => {
    const server = await startApiServer(({ path, headers }) => {
      if (path === "/pod") return { status: 401, body: { reason: "NoPass", message: "no pass" } };
      return path === "/never" || headers.authorization === "Bearer old" ? UNAUTHORIZED : {};
    });
    const api = server.connect(plugin(server, { "output-1": { token: "old" }, output: { token: "new" } }));
    await api.merge("/", { a: 1 });
    await expect(api.call("/pod")).rejects.toMatchObject({ status: 401, reason: "NoPass" });
    expect([server.tokens(), runsOf(server).length]).toEqual([["old", "new", "new"], 2]);
    await expect(api.call("/never")).rejects.toThrow("refuses your credentials");
    expect(server.requests).toHaveLength(5);
  });

  test("a request's time limit begins when the plugin has answered, but a caller's signal ends the wait", async () => {
    const server = await startApiServer();
    const api = server.connect(plugin(server, { output: { token: "t" } }, {}, "until [ -e go ]; do sleep 0.05; done"));
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    onTestFinished(() => vi.useRealTimers());
    const waiting = api.call("/");
    await expect(api.call("/", { signal: AbortSignal.timeout(50) })).rejects.toThrow("before it had credentials");
    vi.advanceTimersByTime(600_000);
    put(join(server.dir, "go"), "");
    expect(await waiting).toEqual({});
  });

  test.each([
    [{ command: "trawl-no-such-plugin", installHint: "Ask IT" }, "", "trawl-no-such-plugin is not installed\nAsk IT"],
    [{}, "read password || exit 3", "failed with exit code 3. If it has to ask you something, use a terminal"],
    [{ interactiveMode: "Always" }, "", "but standard input is not a terminal"],
    [{}, "echo SECRET; exit", /login did not print an ExecCredential with a valid status$/],
    [{}, `echo '{"status":{}}'; exit`, "gave neither a token nor a certificate"],
    [{ apiVersion: `${V1}beta1` }, "", `answered in ${V1}, but the kubeconfig asks for ${V1}beta1`],
  ])("a plugin that gives no credential is named with the cause: %j %s", async (fields, script, message) => {
    const server = await startApiServer();
    const api = server.connect(plugin(server, { output: { token: "t" } }, fields, script));
    await expect(api.call("/")).rejects.toThrow(message);
    expect(server.requests).toEqual([]);
  });

  test("certificates are taken from files or from the kubeconfig, and files come first", async () => {
    const server = await startApiServer();
    const { ca, local, server: other } = certificates();
    const inline = { "client-certificate-data": base64(other.cert), "client-key-data": base64(other.key) };
    await server.connect(inline).call("/");
    for (const [name, content] of Object.entries({ ca, ...local })) put(join(server.dir, name), content);
    const user = { ...inline, "client-certificate": "cert", "client-key": "key" };
    const cluster = { "certificate-authority": "ca", "certificate-authority-data": base64(local.cert) };
    await server.connect(user, cluster).call("/");
    expect(server.requests.map(({ client }) => client)).toEqual(["api.test", "localhost"]);
    await expect(server.connect({ ...user, "client-key": "gone" }).call("/")).rejects.toThrow(
      /cannot use the kubeconfig's credentials: .*gone/,
    );
  });

  test("a server of an unknown authority is trusted only with insecure-skip-tls-verify", async () => {
    const server = await startApiServer();
    const unknown = { "certificate-authority-data": undefined };
    await expect(server.connect(undefined, unknown).call("/")).rejects.toThrow("self-signed");
    await server.connect(undefined, { ...unknown, "insecure-skip-tls-verify": true }).call("/");
    expect(server.tokens()).toEqual(["fixed"]);
  });

  test("a password and an auth provider's token are sent", async () => {
    const server = await startApiServer();
    await server.connect({ username: "ann", password: "secret" }).call("/");
    const config = { "access-token": "provided", expiry: "2999-01-01T00:00:00Z" };
    await server.connect({ "auth-provider": { name: "gcp", config } }).call("/");
    expect(server.tokens()).toEqual([`Basic ${base64("ann:secret")}`, "provided"]);
  });

  test("a fixed token comes before a plugin", async () => {
    const server = await startApiServer();
    await server.connect({ token: "fixed", ...plugin(server, { output: { token: "t" } }) }).call("/");
    expect([server.tokens(), existsSync(join(server.dir, "runs"))]).toEqual([["fixed"], false]);
  });

  test("impersonation and the server's path are on each request", async () => {
    const server = await startApiServer();
    const user = { as: "ann", "as-uid": "7", "as-groups": ["a", "b"], "as-user-extra": { "x.test/team": ["web"] } };
    await server.connect(user, { server: `${server.cluster.server}/k8s/c-1/` }).call("/api");
    expect(server.requests[0]).toMatchObject({
      path: "/k8s/c-1/api",
      headersDistinct: {
        "impersonate-user": ["ann"],
        "impersonate-uid": ["7"],
        "impersonate-group": ["a", "b"],
        "impersonate-extra-x.test%2fteam": ["web"],
      },
    });
  });

  test("no token goes to a server with the wrong name, or in plain text", async () => {
    const server = await startApiServer();
    for (const name of ["other.test", "192.0.2.1", undefined])
      await expect(server.connect(undefined, { "tls-server-name": name }).call("/")).rejects.toThrow("does not match");
    expect(server.requests).toEqual([]);
    const port = await listen(createServer(({ headers }, response) => response.end(JSON.stringify(headers))));
    const headers = await server.connect(undefined, { server: `http://127.0.0.1:${port}` }).call("/");
    expect(Object.keys(headers).sort()).toEqual(["connection", "host"]);
  });
});

describe("proxies", () => {
  const NAMED = { server: "https://api.test:6443", "tls-server-name": undefined };

  test.each(["http", "https", "socks5"])("one tunnel through a %s proxy serves many requests", async (scheme) => {
    const server = await startApiServer();
    const proxy = await startTunnelProxy(scheme, server.port);
    for (const api of [
      server.connect(undefined, { ...NAMED, "proxy-url": proxy.url }),
      server.connect(undefined, NAMED, { HTTPS_PROXY: proxy.url }),
    ]) {
      await api.call("/");
      await api.call("/");
    }
    expect([proxy.targets, server.requests.length]).toEqual([["api.test:6443", "api.test:6443"], 4]);
    await expect(
      server.connect(undefined, { ...NAMED, "proxy-url": proxy.url.replace("p%40ss", "wrong") }).call("/"),
    ).rejects.toThrow(new RegExp(`the proxy ${scheme}://localhost:\\d+: .*Authentication`));
    await expect(
      server.connect(undefined, { ...NAMED, server: "https://other.test", "proxy-url": proxy.url }).call("/"),
    ).rejects.toThrow("does not match");
  });

  test.each(["http", "socks5"])("a silent %s proxy does not outlast a request's time limit", async (scheme) => {
    const server = await startApiServer();
    const proxy = `${scheme}://127.0.0.1:${await listen(createTcpServer())}`;
    const call = server.connect(undefined, { "proxy-url": proxy }).call("/", { timeoutMs: 100 });
    await expect(call).rejects.toThrow("no answer in 0.1 s");
  });

  test("a pod uses its service account and no proxy, and so does a command with no kubeconfig in it", async () => {
    const server = await startApiServer(undefined, certificates().local);
    const files = { "ca.crt": certificates().ca, token: "account", namespace: "city" };
    for (const [name, content] of Object.entries(files)) put(join(server.dir, name), content);
    const outside = { KUBECONFIG: join(server.dir, "none") };
    const env = { ...outside, KUBERNETES_SERVICE_HOST: "localhost", KUBERNETES_SERVICE_PORT: `${server.port}` };
    const { api, namespace } = connectWith(env, undefined, server.dir);
    await api.call("/");
    expect([server.tokens(), namespace]).toEqual([["account"], "city"]);
    expect(() => connectWith(outside, undefined, server.dir)).toThrow("there is no kubeconfig");
    // Loopback is never proxied, so this takes a name, and a proxy that would be refused if it were looked at.
    const injected = { KUBERNETES_SERVICE_HOST: "api.test", HTTPS_PROXY: "ftp://proxy.test" };
    expect(() => server.connect(undefined, NAMED, injected)).toThrow("HTTPS_PROXY: is not");
    expect(() => connectInCluster(injected, server.dir).close()).not.toThrow();
  });
});

describe("lists and retries", () => {
  const objects = Array.from({ length: 1200 }, (_, n) => ({ metadata: { name: `o${n}`, resourceVersion: "1" } }));
  const paged = ({ limit = objects.length, continue: from = 0 }, resourceVersion = "7") => {
    const end = Number(from) + Number(limit);
    const metadata = { resourceVersion, continue: end < objects.length ? `${end}` : "" };
    return { body: { metadata, items: objects.slice(Number(from), end) } };
  };
  const busy = (status, seconds) => ({ status, headers: { "retry-after": seconds }, body: { message: "busy" } });

  test("a list is read in pages, each with the selector", async () => {
    const server = await startApiServer(({ query }) => paged(query));
    expect(await server.connect().list("/things", { labelSelector: "a=b" })).toEqual(objects);
    expect(server.requests.map(({ query }) => query)).toEqual(
      [undefined, "500", "1000"].map((from) => ({ labelSelector: "a=b", limit: "500", continue: from })),
    );
  });

  test("an informer whose continue token expires keeps nothing of the old pages, and watches from the new list", async () => {
    const server = await startApiServer(({ query }) => {
      if (query.watch) return undefined;
      if (query.continue) return { status: 410, body: { reason: "Expired" } };
      const first = { metadata: { resourceVersion: "7", continue: "x" }, items: [{ metadata: { name: "deleted" } }] };
      return query.limit ? { body: first } : paged(query, "9");
    });
    const informer = new Informer(server.connect(), { path: "/things", onChange() {}, log: pino({ enabled: false }) });
    onTestFinished(() => informer.stop());
    await informer.synced;
    expect(informer.all()).toEqual(objects);
    await expect.poll(() => server.requests.at(-1).query).toMatchObject({ watch: "1", resourceVersion: "9" });
    expect(server.requests).toHaveLength(4);
  });

  test("a 429 is tried again after its Retry-After", async () => {
    const times = [];
    const server = await startApiServer(() => (times.push(performance.now()) === 1 ? busy(429, "1") : {}));
    await server.connect().call("/", { method: "POST", body: { a: 1 } });
    expect(server.requests.map(({ body }) => body)).toEqual(['{"a":1}', '{"a":1}']);
    expect(times[1] - times[0]).toBeGreaterThan(990);
  });

  test.each([
    ["GET", busy(429, "0"), 11],
    ["GET", busy(429, "3600"), 1],
    ["GET", { status: 429 }, 1],
    ["GET", busy(503, "0"), 11],
    ["POST", busy(503, "0"), 1],
  ])("a %s that always gets %j is sent %i times", async (method, reply, times) => {
    const server = await startApiServer(() => reply);
    await expect(server.connect().call("/", { method })).rejects.toMatchObject({ status: reply.status });
    expect(server.requests).toHaveLength(times);
  });

  test("a caller's signal ends the wait for Retry-After", async () => {
    const server = await startApiServer(() => busy(429, "50"));
    const caller = new AbortController();
    const call = server.connect().call("/", { signal: caller.signal });
    await expect.poll(() => server.requests).toHaveLength(1);
    caller.abort();
    await expect(call).rejects.toThrow(/busy|aborted/);
    expect(server.requests).toHaveLength(1);
  });

  test("a kept connection that is cut has a GET repeated, and nothing else", async () => {
    let cut = false;
    const server = await startApiServer((_, response) => {
      if (!cut) return {};
      cut = false;
      response.destroy();
    });
    const api = server.connect();
    await api.call("/");
    cut = true;
    await api.call("/");
    cut = true;
    await expect(api.call("/", { method: "POST" })).rejects.toMatchObject({ status: 0 });
    expect(server.requests.map(({ method }) => method)).toEqual(["GET", "GET", "GET", "POST"]);
  });
});
