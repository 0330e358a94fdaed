import { existsSync, readFileSync } from "node:fs";
import { ESLint } from "eslint";
import ts from "typescript-eslint";
import { expect, test } from "vitest";
import { LAYERS } from "../../hack/lint/layers.ts";
import { ROOT } from "../support/processes.ts";

// With the project's own configuration, so that a rule which is not turned on fails here.
const eslint = new ESLint({ cwd: ROOT, overrideConfig: ts.configs.disableTypeChecked });

async function faultsOf(filePath, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return messages.filter(({ ruleId, fatal }) => fatal || ruleId.startsWith("imports/")).map(({ message }) => message);
}

test.each([
  ["a value", 'import { Shard } from "../shard/shard.ts";'],
  ["a type", 'import type { Shard } from "../shard/shard.ts";'],
  ["an inline type", 'type Shard = import("../shard/shard.ts").Shard;'],
  ["a dynamic import", 'await import("../shard/shard.ts");'],
  ["an export", 'export * from "../shard/shard.ts";'],
  ["a longer path", 'import "../../crawler-pod/frontier/../shard/shard.ts";'],
])("%s from a higher row is refused, with the reason", async (_, code) => {
  expect(await faultsOf("crawler-pod/frontier/new.ts", code)).toEqual([
    expect.stringMatching(
      /^crawler-pod\/frontier\/ \(row \d+\) may not import crawler-pod\/shard\/ \(row 2\): .*so that/,
    ),
  ]);
});

test.each([
  ["crawler-pod/fetch/new.ts", "../workers/worker-pool.ts", /row 5\) may not import .* \(row 5\)/],
  ["crawler-pod/visit/fetch/new.ts", "../record/record.ts", /may not import crawler-pod\/visit\/record\//],
  ["crawler-pod/shard/new.ts", "../../kube/serve.ts", /^Only crawler-pod\/pod\//],
  ["crawler-pod/pod/new.ts", "../../operator/main.ts", /may not import operator\//],
  ["crawler-pod/new.ts", "./uri/surt.ts", /^Files in crawler-pod\/ have no layer/],
  ["crawler-pod/unlisted/new.ts", "../uri/surt.ts", /^Files in crawler-pod\/unlisted\/ have no layer/],
  ["cli/job/new.ts", "../console/api.ts", /may not import cli\/console\//],
  ["cli/inspect/new.ts", "../program.ts", /may not import cli\/ /],
  ["crds/settings/new.ts", "../settings.ts", /may not import crds\/ /],
  ["crawler-pod/storage/store.ts", "./committer.ts", /^Import cycle: .*store.ts → .*committer.ts → .*store.ts\./],
])("%s may not import %s", async (file, path, reason) => {
  expect(await faultsOf(file, `import type { A } from "${path}";`)).toEqual([expect.stringMatching(reason)]);
});

test("imports from the same folder and from lower rows pass", async () => {
  const paths = ["./frontier.ts", "./host/host.ts", "../storage/store.ts", "../../crds/settings.ts", "node:fs"];
  expect(await faultsOf("crawler-pod/frontier/new.ts", paths.map((path) => `import "${path}";`).join("\n"))).toEqual(
    [],
  );
});

test("the picture in the docs has the rows that are enforced", () => {
  const page = readFileSync(`${ROOT}docs/architecture.md`, "utf8");
  const rows = Array.from(page.matchAll(/^ *\d+ │ ([a-z ]+?) +│/gm), ([, folders]) => folders.split(/ +/));
  expect(rows).toEqual(LAYERS["crawler-pod"]);
});

test("each source file that the docs name exists", () => {
  const page = readFileSync(`${ROOT}docs/architecture.md`, "utf8");
  const links = Array.from(page.matchAll(/\]\(\.\.\/([^)#]+)/g), ([, path]) => path);
  expect(links.length).toBeGreaterThan(30);
  expect(links.filter((path) => !existsSync(ROOT + path))).toEqual([]);
});
