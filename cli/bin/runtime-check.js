import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

/** @type {[number, number]} */
const OLDEST_NODE = [22, 19];

/** @param {string} word */
function shellQuote(word) {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

function nodeIsTooOld() {
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  return major < OLDEST_NODE[0] || major === 23 || (major === OLDEST_NODE[0] && minor < OLDEST_NODE[1]);
}

/** The package with RocksDB's binary, if it is missing: npm skips it without a word when it runs under an old Node. */
function missingBinary() {
  const binding = createRequire(import.meta.url).resolve("@harperfast/rocksdb-js");
  const load = createRequire(binding);
  /** @type {{ optionalDependencies: Record<string, string> }} */
  const { optionalDependencies } = load("../package.json");
  const candidates = Object.keys(optionalDependencies).filter((name) =>
    name.includes(`${process.platform}-${process.arch}`),
  );
  const installed = candidates.some((name) => {
    try {
      return Boolean(load.resolve(name));
    } catch {
      return false;
    }
  });
  return installed ? undefined : candidates[0];
}

/**
 * What to tell a user whose machine cannot run Trawl as it is, with a command that can.
 * @param {string[]} args
 */
export function runtimeAdvice(args) {
  const tooOld = nodeIsTooOld();
  const missing = missingBinary();
  if (!tooOld && !missing) return undefined;
  const root = fileURLToPath(new URL("../..", import.meta.url));
  const withNode = tooOld ? "npx -y -p node@24 -- " : "";
  const install = `${withNode}npm install --prefix ${shellQuote(root)} --omit=dev --no-save --ignore-scripts && `;
  const run = `${withNode}node ${[process.argv[1] ?? "", ...args].map(shellQuote).join(" ")}`;
  const cause = tooOld
    ? `Trawl needs Node 24, or 22 from ${OLDEST_NODE.join(".")}, and this is ${process.versions.node}.`
    : "RocksDB's binary is missing, because Trawl was installed under an older Node.";
  return `${cause} This command gets round that:\n\n  ${missing ? install : ""}${run}\n`;
}
