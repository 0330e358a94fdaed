import { join } from "node:path";
import { expect, test } from "vitest";
import { readCrawl } from "../support/crawl-output.ts";
import { localJob } from "../support/local-crawl.ts";
import { ROOT, start, succeed } from "../support/processes.ts";
import { scratch } from "../support/scratch.ts";
import { linksTo, startWeb } from "../support/test-web.ts";

/** As in a user's shell: without what `npm run` adds, and with the given Node first. */
function shellWith(nodeFolder) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(npm_|INIT_CWD)/.test(name));
  const path = process.env.PATH.split(":").filter((folder) => !folder.startsWith(ROOT));
  return {
    ...Object.fromEntries(inherited),
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
    PATH: [nodeFolder, ...path].join(":"),
  };
}

const newNode = shellWith(join(process.execPath, ".."));

async function oldNode() {
  const node = await succeed("npx", ["-y", "-p", "node@20", "--", "node", "-p", "process.execPath"], {
    cwd: "/",
    env: newNode,
  });
  return shellWith(join(node.trim(), ".."));
}

/** A Git repository with the working tree as it is now, and nothing installed or built. */
async function freshClone() {
  const dir = scratch();
  const script = `git ls-files -z -co --exclude-standard | tar -c --null --ignore-failed-read -T - | tar -x -C "$1"
    cd "$1" && git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm test`;
  await succeed("bash", ["-ec", script, "-", dir], { cwd: ROOT });
  return dir;
}

async function installAndRun(what, env) {
  const prefix = scratch();
  await succeed("npm", ["install", "--global", "--prefix", prefix, what], { cwd: prefix, env });
  const job = localJob(await startWeb({ "/": linksTo("next") }), ["a.test/"]);
  const result = await start(join(prefix, "bin/trawl"), ["run", job.file, "--out", job.out], { cwd: job.dir, env })
    .ended;
  return { ...result, job, prefix };
}

async function pack() {
  const cwd = await freshClone();
  return join(cwd, (await succeed("npm", ["pack", "--silent"], { cwd, env: newNode })).trim());
}

// The test after this one installs from `npm pack`.
test("installed from a Git URL, trawl and its console work", async () => {
  const { code, stderr, job, prefix } = await installAndRun(`git+file://${await freshClone()}`, newNode);
  expect(code, stderr).toBe(0);
  expect(stderr).not.toMatch(/warning/i);
  expect(readCrawl(job.out).records).toHaveLength(5);
  await succeed(join(prefix, "bin/trawl"), ["run", job.file, "--out", `${job.out}2`, "--replicas", "2"], {
    env: newNode,
  });
  expect(readCrawl(`${job.out}2`).records).toHaveLength(5);
  expect(await succeed(join(prefix, "bin/kubectl-trawl"), ["--version"], { env: newNode })).toMatch(/^\d+\.\d+/);
  const { output } = start(join(prefix, "bin/trawl"), ["console", job.out], { env: newNode });
  await expect.poll(() => output.stdout + output.stderr).toMatch(/http:\S+\n/);
  const served = ["", "main.ts", "lib/preact.js", "api/jobs"].map(
    async (path) => (await fetch(/http:\S+/.exec(output.stdout)[0] + path)).status,
  );
  expect(await Promise.all(served)).toEqual([200, 200, 200, 200]);
});

test("installed under Node 20, trawl prints a command that works", async () => {
  const env = await oldNode();
  const { code, stderr, job } = await installAndRun(await pack(), env);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^Trawl needs Node 24.* this is 20\./)]);
  await succeed("sh", ["-c", stderr.split("\n")[2]], { cwd: job.dir, env });
  expect(readCrawl(job.out).records).toHaveLength(5);
});

test("in a fresh clone under Node 20, npm start needs nothing before it", async () => {
  const cwd = await freshClone();
  expect(await succeed("npm", ["start"], { cwd, env: await oldNode() })).toMatch(
    /Succeeded[^]*Archives +crawls\/example-/,
  );
  expect(await succeed("git", ["status", "--porcelain"], { cwd })).toBe("");
});
