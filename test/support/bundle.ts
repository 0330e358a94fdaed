// Tests start `trawl` a thousand times, and Node spends a quarter of a short run finding and linking its modules.
// So Vitest first joins them into a few files, and `trawl()` starts those.
import { mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const FOLDER = join(ROOT, "node_modules/.cache/trawl-bundle");
const DAY_MS = 24 * 3_600_000;

/** Most starts load these. Other libraries stay as they are, since one may look for its own files as it runs. */
const LIBRARIES =
  /^(@csstools|@exodus|@nats-io|basic-ftp|commander|cron-parser|entities|html-encoding-sniffer|ipaddr\.js|js-tokens|lru-cache|mime|parse5|socks|tldts|tough-cookie|yaml|zod)(\/|$)/;

const isLeftOut = (name, importer) =>
  /^[@a-z]/.test(name) && !importer?.includes("/node_modules/") && !LIBRARIES.test(name);

/** How a module names the entry point of a thread or a process that it starts. */
const ENTRY_POINT = /new URL\(`([^`$]+)\$\{extname\(import\.meta\.url\)\}`, import\.meta\.url\)/g;

const bundledName = (source) => relative(ROOT, source).replace(/\.ts$/, ".js");

export const BUNDLED_TRAWL = process.env.TRAWL_FROM_SOURCE ? undefined : join(FOLDER, "cli/trawl.js");

/** Entry points are bundled too. Any other file that a module looks for is still beside its source. */
const keepPlaces = {
  name: "keep-places",
  transform: {
    filter: { code: "import.meta.", id: { exclude: /\/node_modules\// } },
    handler(code, id) {
      const places = { url: pathToFileURL(id).href, dirname: dirname(id), filename: id };
      return code
        .replace(ENTRY_POINT, (_, path) => {
          const source = resolve(dirname(id), `${path}.ts`);
          const fileName = bundledName(source);
          if (join(FOLDER, fileName) !== BUNDLED_TRAWL) this.emitFile({ type: "chunk", id: source, fileName });
          return `new URL(${JSON.stringify(pathToFileURL(join(FOLDER, fileName)))})`;
        })
        .replace(/import\.meta\.(url|dirname|filename)\b/g, (_, name) => JSON.stringify(places[name]));
    },
  },
};

/** Another run of Vitest may be starting the command at this moment. */
function replaceFile(name, text) {
  const path = join(FOLDER, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, text);
  renameSync(`${path}.${process.pid}`, path);
}

async function makeBundle() {
  const { build } = await import("rolldown");
  const { output } = await build({
    input: { "cli/trawl": join(ROOT, "cli/trawl.ts") },
    cwd: ROOT,
    platform: "node",
    // The files that Node would choose, and not those meant for bundlers.
    resolve: { mainFields: ["main"] },
    external: isLeftOut,
    plugins: [keepPlaces],
    output: { format: "esm", keepNames: true, chunkFileNames: "chunks/[name]-[hash].js" },
    write: false,
  });
  replaceFile("package.json", '{ "type": "module" }');
  // A chunk is named after its content, so a process of an earlier bundle still finds its own.
  const isShared = ({ fileName }) => fileName.startsWith("chunks/");
  for (const { fileName, code } of output.toSorted((a, b) => isShared(b) - isShared(a))) replaceFile(fileName, code);
  for (const name of readdirSync(join(FOLDER, "chunks"))) {
    const path = join(FOLDER, "chunks", name);
    if (statSync(path, { throwIfNoEntry: false })?.mtimeMs < Date.now() - DAY_MS) rmSync(path, { force: true });
  }
}

export async function setup(project) {
  if (!BUNDLED_TRAWL) return;
  await makeBundle();
  project.onTestsRerun(makeBundle);
}
