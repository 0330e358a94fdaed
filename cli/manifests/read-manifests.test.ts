import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { API_VERSION } from "../../crds/resource.ts";
import { readManifests } from "./read-manifests.ts";

const JOB = `apiVersion: ${API_VERSION}
kind: CrawlJob
metadata:
  name: city
spec:
  description: The city
  seeds:
    - https://a.test/
  settings:
    identity:
      organization: City archive
`;

const folder = mkdtempSync(join(tmpdir(), "manifests-"));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.restoreAllMocks());

function read(text, anyYaml = false) {
  writeFileSync(join(folder, "job.yaml"), text);
  return readManifests(join(folder, "job.yaml"), anyYaml);
}

const indented = (by) => JOB.replace(/^ +/gm, (spaces) => by.repeat(spaces.length / 2));

test.each([
  [
    "no-break spaces as indentation",
    indented("\u00a0\u00a0"),
    /^\S+:4: has a no-break space \(U\+00A0\).*ordinary space/,
  ],
  ["every other space no-break", indented("\u00a0 "), /^\S+:4: has a no-break space/],
  ["one no-break space after ordinary ones", JOB.replace("    - ", "   \u00a0- "), /^\S+:8: has a no-break space/],
  ["no-break spaces throughout", JOB.replaceAll(" ", "\u00a0"), /^\S+:1: has a no-break space/],
  ["a no-break space after a colon", JOB.replace("name: ", "name:\u00a0"), /^\S+:4: has a no-break space/],
  ["a no-break space after a dash", JOB.replace("- ", "-\u00a0"), /^\S+:8: has a no-break space/],
  ["a no-break space after a value", JOB.replace("archive", "archive\u00a0"), /^\S+:11: has a no-break space/],
  ["a no-break space before a comment", JOB.replace("archive", "archive\u00a0# ours"), /^\S+:11: has a no-break/],
  [
    "an item that joins the one above",
    JOB.replace("test/\n", "test/\n     \u00a0- b.test\n"),
    /^\S+:9: has a no-break/,
  ],
  ["a field that leaves metadata", JOB.replace("city\n", "city\n  \u00a0namespace: a\n"), /^\S+:5: has a no-break/],
  ["em spaces", indented("\u2003"), /^\S+:4: has a typographic space \(U\+2003\)/],
  ["a zero-width space in a key", JOB.replace("seeds", "\u200bseeds"), /^\S+:7: has an invisible character \(U\+200B/],
  ["a zero-width space in a value", JOB.replace("City", "Ci\u200bty"), /^\S+:11: has an invisible .* Delete it$/],
  ["curly quotes", JOB.replace("City archive", "“City archive”"), /^\S+:11: has curly quotes.*Replace them/],
  ["curly quotes around a colon", JOB.replace("The city", "“The city: all”"), /^\S+:6: has curly quotes/],
  ["tabs", indented("\t"), /^\S+:4: is indented with a tab.*Indent with spaces/],
  ["a fence", `\`\`\`yaml\n${JOB}\`\`\`\n`, /^\S+:1: is a Markdown code fence. Remove it.*\(also on 1 more line\)$/],
  ["prose and a fence", `Here it is:\n\n~~~\n${JOB}~~~\n`, /^\S+:3: is a Markdown code fence/],
  ["a prompt", `me@desk:~$ cat job.yaml\n${JOB}`, /^\S+:1: is a shell command/],
  ["a here-document", `kubectl apply -f - <<'EOF'\n${JOB}EOF\n`, /^\S+:1: is a shell command.*\n\S+:13: ends a shell/],
  ["a quotation", JOB.replace(/^(?=.)/gm, "> "), /^\S+:1: begins with >/],
  ["a long dash", JOB.replace("- ", "– "), /^\S+:8: begins with a long dash/],
])("YAML with %s is refused with the line, the cause and the fix", async (_, text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

test("a manifest in a folder is not passed over because no-break spaces hide its kind", async () => {
  await expect(read(`apiVersion:\u00a0${API_VERSION}\nkind:\u00a0CrawlJob\n`, true)).rejects.toThrow(
    ":1: has a no-break",
  );
});

test("a no-break space within a value is kept, with a warning", async () => {
  const warn = vi.spyOn(console, "error").mockReturnValue();
  const [{ resource }] = await read(JOB.replace("City archive", "City\u00a0archive"));
  expect(resource.spec.settings.identity.organization).toBe("City\u00a0archive");
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/^warning: \S+:11: has a no-break space.*in quotes/)]]);
});

const WITH_PROSE = JOB.replace("The city", "|\n    ```\n    \t$ cat\u00a0“it”\n    EOF")
  .replace("City archive", '"City\u00a0archive" # “ours”\u00a0')
  .replace("https://a.test/", "“https://a.test/”\u00a0");

test("prose, quoted values, comments and seeds may have such characters", async () => {
  const warn = vi.spyOn(console, "error").mockReturnValue();
  expect(await read(WITH_PROSE)).toHaveLength(1);
  expect(warn).not.toHaveBeenCalled();
});

test("they do not hide another mistake", async () => {
  await expect(read(`${WITH_PROSE}  replica: 2\n`)).rejects.toThrow(/^\S+:15: spec.replica: unknown field$/);
});
