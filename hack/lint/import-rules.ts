// The usual plugins pass over type imports when they look for cycles, and here those count too.
import { readFileSync, statSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import type { ESLint, Rule } from "eslint";
import ts from "typescript";
import { layerFault } from "./layers.ts";

const ROOT = resolve(import.meta.dirname, "../..");

interface Import {
  file: string;
  /** Where its path is written in the importing file. */
  position: number;
}

/** The project's own files that a file imports in any way: statically, dynamically, for types or to export them. */
function importsIn(file: string, text: string): Import[] {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName, pos }) => ({ file: resolve(dirname(file), fileName), position: pos }));
}

const importsOnDisk = new Map<string, { modified: number; files: string[] }>();

/** An editor keeps the linter running, so a file that has changed is read again. */
function importsOf(file: string): string[] {
  const modified = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (modified === undefined) return [];
  const known = importsOnDisk.get(file);
  if (known?.modified === modified) return known.files;
  const files = importsIn(file, readFileSync(file, "utf8")).map((one) => one.file);
  importsOnDisk.set(file, { modified, files });
  return files;
}

function importChain(from: string, to: string, visited: Set<string>): string[] | undefined {
  if (from === to) return [to];
  if (visited.has(from)) return undefined;
  visited.add(from);
  for (const next of importsOf(from)) {
    const rest = importChain(next, to, visited);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

function projectPath(file: string): string {
  return relative(ROOT, file).replaceAll(sep, "/");
}

function cycleFault(from: string, to: string): string | undefined {
  // The layers already rule out a cycle that leaves the folder.
  if (dirname(from) !== dirname(to)) return undefined;
  const chain = importChain(to, from, new Set());
  if (!chain) return undefined;
  const cycle = [from, ...chain].map(projectPath).join(" → ");
  return `Import cycle: ${cycle}. None of these can be read without the others: move what they share to its own file`;
}

function importRule(faultOf: (from: string, to: string) => string | undefined): Rule.RuleModule {
  return {
    meta: { type: "problem" },
    create: (context) => ({
      Program(): void {
        const { filename, sourceCode } = context;
        for (const { file, position } of importsIn(filename, sourceCode.text)) {
          const message = faultOf(filename, file);
          if (message) context.report({ loc: sourceCode.getLocFromIndex(position), message });
        }
      },
    }),
  };
}

export const importRules: ESLint.Plugin = {
  rules: {
    layers: importRule((from, to) => layerFault(projectPath(from), projectPath(to))),
    "no-cycle": importRule(cycleFault),
  },
};
