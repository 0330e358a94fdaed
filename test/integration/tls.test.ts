import { createSecureContext } from "node:tls";
import { expect, test } from "vitest";
import { newAuthority } from "../support/certificates.ts";
import { readLog } from "../support/crawl-output.ts";
import { crawl, localJob } from "../support/local-crawl.ts";
import { html, startWeb } from "../support/test-web.ts";

test("each level of trust takes the certificates that it should, and the others' servers are sent nothing", async () => {
  const { ca, issue } = newAuthority();
  const kinds = {
    expired: issue("*.expired.test", { days: -1 }),
    selfsigned: issue("*.selfsigned.test", { selfSigned: true }),
    misnamed: issue("other.test"),
    good: issue("*.good.test"),
  };
  const SNICallback = (name, done) => done(null, createSecureContext(kinds[name.split(".")[1]]));
  const web = await startWeb({ "/": html("") }, { tls: { SNICallback } });
  const levels = ["Open", "Loose", "Normal", "Strict"];
  const hosts = [...levels, "noca"].flatMap((level) =>
    Object.keys(kinds).map((kind) => `${level.toLowerCase()}.${kind}.test`),
  );
  const tlsOf = (host) =>
    host.startsWith("noca")
      ? { trust: "Normal", caFrom: [] }
      : { trust: levels.find((level) => host.startsWith(level.toLowerCase())) };
  const job = localJob(
    web,
    hosts.map((host) => `${host}/`),
    {
      retry: { max: 0 },
      fetch: { tls: { caFrom: [{ file: "ca.pem" }] } },
      overrides: hosts.map((domain) => ({ domain, settings: { fetch: { tls: tlsOf(domain) } } })),
    },
  );
  job.write("ca.pem", ca);
  const { out } = await job.finish();
  const reached = (level) =>
    Object.keys(kinds).filter((kind) =>
      web.requests.some(({ host }) => host === `${level.toLowerCase()}.${kind}.test`),
    );
  expect([...levels, "noca"].map((level) => reached(level).join())).toEqual([
    "expired,selfsigned,misnamed,good",
    "selfsigned,misnamed,good",
    "misnamed,good",
    "good",
    "",
  ]);
  expect(readLog(out, "local-errors.log")).toContain(
    " cannot connect: fetch.tls.trust Strict refuses the certificate: it does not name the host",
  );
});

test("a server with TLS 1.0 and a short key is archived, unless that is turned off", async () => {
  const tls = {
    ciphers: "AES128-SHA:@SECLEVEL=0",
    minVersion: "TLSv1",
    maxVersion: "TLSv1",
    ...newAuthority().issue("a.test", { bits: 1024 }),
  };
  const web = await startWeb({ "/": html("") }, { tls });
  await crawl(web, ["a.test/", "b.test/"], {
    retry: { max: 0 },
    overrides: [{ domain: "b.test", settings: { fetch: { tls: { legacy: false } } } }],
  });
  expect(web.pages()).toEqual(["a.test/"]);
});
