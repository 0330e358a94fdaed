import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { constants } from "node:http2";
import { connect, createServer } from "node:net";
import { pipeline } from "node:stream";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { payloadOf } from "../support/crawl-output.ts";
import { freePort } from "../support/free-port.ts";
import { sends, startHttp2Site } from "../support/http2-site.ts";
import { crawl, localJob, secret } from "../support/local-crawl.ts";
import { linksTo, startWeb } from "../support/test-web.ts";

const ON = { fetch: { http2: true }, output: { formats: ["WARC"] }, extract: { favicon: false } };

async function crawlPages(pages, settings = {}, options = {}) {
  const site = await startHttp2Site({ "/": sends(linksTo(...Object.keys(pages)).body), ...pages }, options);
  const result = await crawl(await startWeb({}), [site.url("a.test/")], { ...ON, ...settings });
  const of = (path) => ({
    ...result.line(site.url(`a.test${path}`)),
    record: result.record(site.url(`a.test${path}`)),
  });
  return { site, result, of };
}

test("a server that speaks only HTTP/2 is archived whole, over one connection and a request at a time", async () => {
  const [large, small] = [randomBytes(9_000_000), randomBytes(50_000)];
  const { site, result, of } = await crawlPages(
    {
      "/repeated": ({ stream }) => {
        stream.additionalHeaders({ ":status": 103, link: "</early>" });
        stream.respond(
          { ":status": 200, "x-a": ["1", "2"], "set-cookie": ["a=1", "b=2"], "x-b": "caf\xe9 " },
          { sendDate: false },
        );
        stream.end("body");
      },
      "/large": sends(large, {}),
      "/counted": sends(small, { "content-length": small.length }),
      "/trailers": (_request, response) => {
        response.addTrailers({ "x-sum": "1" });
        response.writeHead(200).end(large);
      },
      "/empty": (_request, response) => response.writeHead(204).end(),
      "/headOnly": ({ stream }) => stream.respond({ ":status": 200 }, { endStream: true }),
      "/many": sends("body", Object.fromEntries(Array.from({ length: 500 }, (_, n) => [`x-${n}`, "v".repeat(100)]))),
      "/last": sends("last"),
    },
    {},
    { only: true },
  );
  expect(of("/repeated").record.content.toString("latin1")).toBe(
    "HTTP/1.1 200 OK\r\nx-a: 1\r\nx-a: 2\r\nset-cookie: a=1\r\nset-cookie: b=2\r\nx-b: caf\xe9 \r\n\r\nbody",
  );
  for (const [path, body] of Object.entries({
    "/large": large,
    "/counted": small,
    "/trailers": large,
    "/many": "body",
  }))
    expect([path, of(path).notes, payloadOf(of(path).record).equals(Buffer.from(body))]).toEqual([path, "h2", true]);
  expect(of("/empty")).toMatchObject({ status: 204, size: 0, notes: "h2" });
  expect(of("/headOnly")).toMatchObject({ status: 200, size: 0, notes: "h2" });
  const records = result.warcRecords.filter(({ url }) => url === site.url("a.test/last"));
  expect(records.map(({ kind, fields }) => [kind, fields.Protocol])).toEqual([
    ["response", "h2"],
    ["request", "h2"],
    ["metadata", undefined],
  ]);
  expect(records[1].content.toString()).toMatch(
    /^GET \/last HTTP\/1.1\r\nhost: a.test:\d+\r\nUser-Agent: .*Cookie: a=1; b=2\r\n\r\n$/s,
  );
  expect([site.sessions, site.overlaps]).toEqual([1, 0]);
});

test("a reply that ends early, in any way, is marked as cut", async () => {
  const halfway = (end, headers) => (request, response, site) => {
    const { socket } = site;
    response
      .writeHead(200, headers)
      .write("half", () => request.stream.session.ping(() => end(request.stream, socket)));
  };
  const { of } = await crawlPages(
    {
      "/cancelled": halfway((stream) => stream.destroy(Object.assign(new Error("cancel"), { name: "AbortError" }))),
      "/reset": halfway((stream) => stream.destroy()),
      "/failed": halfway((stream) => stream.destroy(new Error("failed"))),
      "/hungUp": halfway((_stream, socket) => socket.destroy()),
      "/wentAway": halfway((stream) => stream.session.destroy(undefined, constants.NGHTTP2_INTERNAL_ERROR)),
      "/short": halfway((stream) => stream.end(), { "content-length": 100 }),
      "/silent": halfway(() => undefined),
      "/long": sends("x".repeat(5000)),
      "/after": sends("whole"),
    },
    { fetch: { http2: true, idleTimeout: "2s", maxLength: 1000 }, retry: { max: 0 } },
  );
  for (const path of ["/cancelled", "/reset", "/failed", "/hungUp", "/wentAway", "/short"])
    expect(of(path), path).toMatchObject({
      size: 4,
      notes: "disconnectTrunc,h2",
      record: { fields: { Truncated: "disconnect" } },
    });
  expect(of("/silent")).toMatchObject({ size: 4, notes: "timeTrunc,h2" });
  expect(of("/long")).toMatchObject({ size: 1000, notes: "lenTrunc,h2" });
  expect(of("/after")).toMatchObject({ size: 5, notes: "h2" });
});

test("a reply is whole although its server closes the connection right after it", async () => {
  const body = randomBytes(3_000_000);
  const closing = ({ stream }, _response, { socket }) => {
    stream.on("close", () => setImmediate(() => socket.end()));
    stream.respond({ ":status": 200 });
    stream.end(body);
  };
  const paths = ["/1", "/2", "/3"];
  const { of } = await crawlPages(Object.fromEntries(paths.map((path) => [path, closing])), {}, { only: true });
  for (const path of paths) expect([of(path).notes, payloadOf(of(path).record).equals(body)]).toEqual(["h2", true]);
});

test("what HTTP/2 does not bring is asked for over HTTP/1.1, at no cost in attempts", async () => {
  const { site, of } = await crawlPages({
    "/old": (request, response) =>
      request.stream ? request.stream.close(constants.NGHTTP2_HTTP_1_1_REQUIRED) : sends("old")(request, response),
    "/leaves": (request, response) => {
      request.stream.session.close();
      sends("bye")(request, response);
    },
    "/new": sends("new"),
  });
  expect(of("/old")).toMatchObject({ status: 200, size: 3, notes: "h2Failed" });
  expect(of("/old").record.fields.Protocol).toBeUndefined();
  expect([site.versionsOf("/old").at(-1), of("/leaves").notes, of("/new").notes]).toEqual(["1.1", "h2", "h2"]);
});

test("it is off by default, can be on for one domain, and does no harm where it is not spoken", async () => {
  const site = await startHttp2Site({ "/": sends("hello") });
  const web = await startWeb({ "/": linksTo() });
  const overrides = [{ domain: "b.test", settings: { fetch: { http2: true } } }];
  const { line } = await crawl(web, [site.url("a.test/"), site.url("www.b.test/"), "plain.b.test/"], { overrides });
  const urls = [site.url("a.test/"), site.url("www.b.test/"), web.url("plain.b.test/")];
  expect(urls.map((url) => [line(url).status, line(url).notes])).toEqual([
    [200, "-"],
    [200, "h2"],
    [200, "-"],
  ]);
});

test("it is spoken through a proxy's tunnel", async () => {
  let tunnels = 0;
  const proxy = createServer(async (socket) => {
    const [, port] = /^CONNECT 127.0.0.1:(\d+)/.exec(await once(socket, "data"));
    tunnels++;
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    pipeline(socket, connect(Number(port), "127.0.0.1"), socket, () => undefined);
  });
  const port = await freePort("127.0.0.1");
  await once(proxy.listen(port, "127.0.0.1"), "listening");
  onTestFinished(() => proxy.close());
  const { of } = await crawlPages(
    { "/page": sends("hello") },
    { fetch: { http2: true, proxy: { url: `http://127.0.0.1:${port}` } } },
  );
  expect([of("/page").size, of("/page").notes, tunnels]).toEqual([5, "h2", 1]);
});

test("a login form is posted over it", async () => {
  const posted = [];
  const site = await startHttp2Site({
    "/": ({ headers }, response) => sends(headers.cookie ?? "stranger")(undefined, response),
    "/login": sends("<form method=post action=/session><input name=user><input type=password name=pass></form>"),
    "/session": async (request, response) => {
      posted.push(await text(request));
      sends("welcome", { "set-cookie": "in=1" })(request, response);
    },
  });
  const credentials = [{ server: site.url("a.test"), secretName: "s", form: { page: "/login", action: "/session" } }];
  const job = localJob(await startWeb({}), [site.url("a.test/")], { ...ON, credentials });
  job.write("secret.yaml", [secret("s", "me", "pässword")]);
  const { record } = await job.finish();
  expect([posted, site.versionsOf("/session")]).toEqual([[expect.stringContaining("p%C3%A4ssword")], ["2.0"]]);
  expect(payloadOf(record(site.url("a.test/"))).toString()).toBe("in=1");
});
