import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

const tests = ["**/*.test.ts", "test/**"];

/** Imports run one way between the top folders. */
const mayNotImport = (files, folders, ignores = []) => ({
  files: [files],
  ignores,
  rules: { "no-restricted-imports": ["error", { patterns: [{ regex: `^(\\.\\./)+(${folders.join("|")})/` }] }] },
});

export default defineConfig(
  { ignores: ["dist/", "crawls/"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ["**/*.ts"],
    ignores: [...tests, "vitest.config.ts"],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-non-null-assertion": "error",
      "@typescript-eslint/no-unnecessary-condition": ["error", { allowConstantLoopConditions: true }],
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    files: ["cli/bin/*.js", "hack/bench/bare.mjs"],
    languageOptions: { globals: { process: "readonly", console: "readonly", URL: "readonly", Buffer: "readonly" } },
  },
  { rules: { eqeqeq: "error", "no-control-regex": "off" } },
  mayNotImport("crds/**", ["kube", "crawler-pod", "operator", "cli", "console"]),
  mayNotImport("kube/**", ["crawler-pod", "operator", "cli", "console"]),
  mayNotImport("operator/**", ["crawler-pod", "cli", "console"]),
  mayNotImport("crawler-pod/**", ["kube", "operator", "cli", "console"], ["crawler-pod/pod/**"]),
  mayNotImport("crawler-pod/pod/**", ["operator", "cli", "console"]),
);
