import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { succeed } from "./processes.ts";
import { scratch } from "./scratch.ts";
import { TRAP } from "./steered-site.ts";

const urlsOf = (lines) => lines.map((line) => line.split(/ +/)[3]);

/** Uses every command on a running job of two shards that crawls the steered site, and leaves it stopped. */
export async function tourOfCommands(web, cli, job) {
  const dir = scratch();
  const logged = async (...flags) => urlsOf(await cli.lines("logs", job, ...flags));
  await expect.poll(async () => web.stuck.asked && (await cli.json("status", job)).load?.stuck.length).toBe(1);
  await expect.poll(() => logged("--grep", "two\\.png")).toEqual([web.url("b.test/two.png")]);
  const follower = cli.start(["logs", job, "--follow", "--from-line", "1"]);

  const screen = await cli.text("status", job);
  expect(screen).toMatch(/^\S+ is Running: .*\nProgress +\[#+-+\] \d+% of \d+ discovered\n/);
  expect(screen).toMatch(/\nPOD .*\n.*0 +\d+ .*\n.*1 +\d+ .*\n\nBUSIEST HOST +QUEUED\na\.test +3\d\n/);
  expect(screen).toMatch(/\nSTUCK HOST .*\nbusy\.test +1 +in \S+ +.*503/);
  const { pods, status } = await cli.json("status", job);
  expect(status.progress.downloaded).toBe(pods[0].downloaded + pods[1].downloaded);
  expect(await cli.json("report", "fetches", job)).toMatchObject([{ url: web.url("a.test/stuck") }]);
  expect(await cli.text("report", "crawl", job)).toContain("crawl status: Running - Active\n");
  expect(await cli.text("logs", job, "uri-errors")).toMatch(/\\u\{1b\}\[2J/);

  expect(await cli.lines("frontier", "list", job, ".*/calendar/.*")).toEqual(
    TRAP.map((path) => `${web.url(`a.test${path}`)} L ${web.seeds[0]}`),
  );
  expect(await cli.json("hoppath", job, web.url("b.test/two"))).toMatchObject({
    seed: web.seeds[1],
    path: [{ url: web.seeds[1] }, { hop: "L", status: 200 }, { hop: "E", url: web.url("b.test/two.png") }],
  });
  expect(await cli.text("hoppath", job, web.url("a.test/last"))).toMatch(/\nqueued +- +L +\S+\/last\nThe seed is /);

  expect(await cli.text("checkpoint", job, "with-trap")).toMatch(/ has the checkpoint with-trap\n$/);
  expect(await cli.text("frontier", "delete", job, ".*/calendar/1?\\d")).toBe("Deleted 20 URIs\n");
  expect(await cli.refusal("frontier", "abort", job, web.url("a.test/last"))).toContain("is not being fetched");
  await cli.text("frontier", "abort", job, web.url("a.test/stuck"));
  await expect.poll(() => logged("--grep", "/last ")).toHaveLength(1);
  expect(await logged("--grep", "^\\S+ -6000 ")).toHaveLength(20);
  expect(await logged("--grep", "^\\S+ -7000 ")).toEqual([web.url("a.test/stuck")]);
  expect(web.pages().filter((name) => name.includes("calendar"))).toHaveLength(10);
  await expect.poll(() => follower.output.stdout).toContain("/last ");
  expect(
    urlsOf(follower.output.stdout.split("\n").slice(0, -1)).filter((url) => url.includes("calendar")),
  ).toHaveLength(30);

  expect(await cli.text("pause", job)).toMatch(/ is paused\n$/);
  writeFileSync(join(dir, "more.txt"), `${web.url("b.test/one")}\r\nnot a url\r\n${web.url("c.test/new")}\r\n`);
  expect(await cli.json("frontier", "add", job, join(dir, "more.txt"))).toMatchObject({
    added: 1,
    known: 1,
    skipped: [expect.stringContaining("more.txt line 2")],
    lists: [{ read: 3, taken: 2, skipped: 1 }],
  });
  expect(
    (await cli.start(["frontier", "add", job, "-", "--again"], { input: web.url("b.test/one") }).ended).stdout,
  ).toBe("Added 1 URIs\nthe standard input: 1 row read, 1 taken, 0 skipped\n");
  const before = await cli.lines("logs", job);
  expect((await cli.json("logs", job, "--rotate")).rotated).toBeGreaterThan(0);
  expect(await cli.lines("logs", job)).toEqual(before);
  expect(web.pages()).not.toContain("c.test/new");
  await cli.text("resume", job);
  await expect
    .poll(() =>
      web
        .pages()
        .filter((name) => /\/(one|new)$/.test(name))
        .sort(),
    )
    .toEqual(["b.test/one", "b.test/one", "c.test/new"]);

  await cli.text("journal", job, "Took the calendar out,\nand added", "a page");
  expect(await cli.text("journal", job)).toMatch(/^\d{4}-\S+Z Took the calendar out,\n and added a page\n$/);

  web.stuck.open();
  expect(await cli.refusal("restore", job, "nope")).toContain("has no checkpoint named nope (it has: with-trap)");
  expect(await cli.text("restore", job)).toMatch(/ is back at the checkpoint with-trap\n$/);
  await expect.poll(() => logged("--grep", " 404 .*/calendar/")).toHaveLength(30);
  expect(await cli.text("stop", job)).toMatch(/ has stopped\n$/);
  expect((await follower.ended).code).toBe(0);
  expect(await cli.refusal("pause", job)).toContain("is Stopped, and only a restore starts it again");
  expect(await cli.refusal("frontier", "delete", job, ".*")).toMatch(/running/);

  expect(await cli.lines("frontier", "list", job)).toEqual([`${web.seeds[2]} - -`]);
  expect(await cli.lines("report", "seeds", job)).toEqual([
    "[code] [status] [seed] [redirect]",
    `0 NOTCRAWLED ${web.seeds[2]}`,
    ...web.seeds.slice(0, 2).map((seed) => `200 CRAWLED ${seed}`),
  ]);
  await cli.text("bundle", job, "--file", join(dir, "papers.tar.gz"));
  await succeed("tar", ["-xzf", "papers.tar.gz", "--strip-components=1"], { cwd: dir });
  const bundled = readFileSync(join(dir, "crawl-manifest.txt"), "utf8").trim().split("\n");
  const contents = bundled.map((line) => readFileSync(join(dir, line.slice(3)), "utf8")).join("");
  for (const text of [web.url("a.test/last"), "Took the calendar out", "Ended by operator", "idleTimeout"])
    expect(contents).toContain(text);
  expect(bundled.join()).not.toContain("recover");
}
