import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { parseXml } from "@rgrove/parse-xml";
import { expect, test } from "vitest";
import { settingsSchema } from "../../crds/settings.ts";
import { readArc, readLog } from "../support/crawl-output.ts";
import { localJob } from "../support/local-crawl.ts";
import { gate, linksTo, startWeb } from "../support/test-web.ts";

/** The fields of a file's first record, in their order. */
function headerOf(file) {
  const text = gunzipSync(readFileSync(file)).toString("utf8", 0, 8000);
  if (file.endsWith(".warc.gz")) {
    const lines = text.split("\r\n\r\n")[1].split(/[\r\n]+/);
    return lines.map((line) => line.split(/: (.*)/, 2));
  }
  const { root } = parseXml(/<\?xml.*?<\/arcmetadata>\n/s.exec(text)[0]);
  return root.children.filter(({ name }) => name).map(({ name, text }) => [name, text]);
}

test("the operator, organization and audience are in the header of each file that is begun after they are set", async () => {
  const [first, second] = [gate(), gate()];
  const web = await startWeb({
    "/": linksTo("first", "small", "huge", "second", "last"),
    "/first": first.page,
    "/huge": { body: Buffer.alloc(64 << 20) },
    "/second": second.page,
  });
  const output = { formats: ["ARC", "WARC"] };
  const identity = {
    operator: "Ana Núñez\r\nrobots: ignore\n",
    organization: "図書館 <&> </arcmetadata>",
    audience: "All\u0000of\uffffus",
  };
  const job = localJob(web, ["a.test/"], { output });
  const run = job.start();
  const editAt = async (held, settings) => {
    await expect.poll(() => held.asked).toBe(true);
    const revisions = readLog(job.out, "revisions.log").length;
    job.edit({ output, ...settings });
    await expect.poll(() => readLog(job.out, "revisions.log").length).toBeGreaterThan(revisions);
    held.open();
  };
  await expect.poll(() => readLog(job.out, "revisions.log")).toHaveLength(1);
  await editAt(first, { identity });
  await editAt(second, { identity: { operator: "Bo", audience: " \n" } });
  const { arcs, warcs } = await job.finish(run);

  for (const [files, names] of [
    [arcs, ["arc:operator", "dc:publisher", "dcterms:audience"]],
    [warcs, ["operator", "publisher", "audience"]],
  ]) {
    const fileOf = Object.fromEntries(files.flatMap((file) => readArc(file).map(({ url }) => [url, file])));
    const [unset, small, huge, last] = ["", "small", "huge", "last"].map((page) =>
      headerOf(fileOf[web.url(`a.test/${page}`)]),
    );
    const added = (header) => header.filter(([name]) => !unset.some(([other]) => other === name));
    const values = ["Ana Núñez robots: ignore", identity.organization, "All of us"];
    expect(files).toHaveLength(4);
    expect(added(small)).toEqual(names.map((name, index) => [name, values[index]]));
    expect(small).toHaveLength(unset.length + 3);
    expect(added(huge)).toEqual(added(small));
    expect(added(last)).toEqual([[names[0], "Bo"]]);
  }
});

test.each([
  ["too long", { identity: { audience: "x".repeat(1025) } }],
  ["for one domain", { overrides: [{ domain: "a.test", settings: { identity: { audience: "All" } } }] }],
])("an audience that is %s is refused", (_, settings) => {
  expect(settingsSchema.safeParse(settings).error.message).toContain("audience");
});
