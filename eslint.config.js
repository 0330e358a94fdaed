import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";
import { importRules } from "./hack/lint/import-rules.ts";

const tests = ["**/*.test.ts", "test/**"];

/** Code that saves a line at the reader's cost. */
const DENSE_SYNTAX = [
  {
    selector: "BinaryExpression[operator='in'][left.type='Literal']",
    message: "Tell a union's members apart by their `kind`, not by which fields they have.",
  },
  {
    selector: ":not(ExpressionStatement, ForStatement, ArrowFunctionExpression) > AssignmentExpression",
    message: "Give the assignment a statement of its own.",
  },
  {
    selector:
      "VariableDeclarator[id.type='ArrayPattern'][init.type='ArrayExpression'], AssignmentExpression[left.type='ArrayPattern'][right.type='ArrayExpression']",
    message: "Give each variable a statement of its own.",
  },
];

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
  {
    files: ["{crds,kube,crawler-pod,browser-pod,operator,cli,hack}/**/*.{ts,js}"],
    ignores: tests,
    plugins: { imports: importRules },
    rules: {
      "imports/layers": "error",
      "imports/no-cycle": "error",
      "no-restricted-syntax": ["error", ...DENSE_SYNTAX],
    },
  },
);
