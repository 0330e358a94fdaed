// Writes the files that follow from the schemas. With --check, fails if any is out of date instead.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { stringify } from "yaml";
import { DEFINITIONS } from "../crds/definitions.ts";
import { referencePage } from "./reference-page.ts";

const NOTICE = "Generated from crds/ by `npm run generate`. Do not edit.";

const files = new Map([["docs/reference.md", `<!-- ${NOTICE} -->\n\n${referencePage()}`]]);
for (const definition of DEFINITIONS) {
  const yaml = stringify(definition, { aliasDuplicateObjects: false, lineWidth: 120, version: "1.1" });
  // Under templates/ and not crds/, which Helm never upgrades.
  const path = `charts/trawl/templates/crds/${definition.metadata.name}.yaml`;
  files.set(path, `{{- if .Values.crds.install }}\n# ${NOTICE}\n${yaml}{{- end }}\n`);
}

for (const [path, content] of files) {
  const file = new URL(`../${path}`, import.meta.url);
  if (!process.argv.includes("--check")) writeFileSync(file, content);
  else if (!existsSync(file) || readFileSync(file, "utf8") !== content) {
    console.error(`${path} is out of date: run \`npm run generate\``);
    process.exitCode = 1;
  }
}
