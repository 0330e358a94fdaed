import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { ROOT, succeed } from "./processes.ts";
import { scratch } from "./scratch.ts";

/** The commit of each release. */
export const RELEASES = ["8207be3bf205b425217b3a984ab8bf0890af7d52"];

/** A shallow clone may lack them. */
export const HAS_HISTORY =
  execFileSync("git", ["rev-parse", "--is-shallow-repository"], { cwd: ROOT, encoding: "utf8" }).trim() === "false";

/** Builds a release as its image does, with the packages of its own lock file. Gives the path of its command. */
export async function buildRelease(commit) {
  const dir = scratch();
  const script = `git archive "$1" | tar -x -C "$2"
    cd "$2"
    npm ci --ignore-scripts --prefer-offline --no-audit --no-fund
    node_modules/.bin/tsc -p tsconfig.build.json`;
  // What `npm run` sets would point the inner npm at this checkout.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|INIT_CWD)/.test(name)));
  await succeed("bash", ["-eo", "pipefail", "-c", script, "-", commit, dir], { cwd: ROOT, env });
  return join(dir, "dist/cli/trawl.js");
}
