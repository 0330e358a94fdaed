import { stripTypeScriptTypes } from "node:module";

/** For TypeScript that a browser is to run. */
export function withoutTypes(source: string): string {
  // Its first call warns that it is experimental, which users can do nothing about.
  const emitWarning = process.emitWarning.bind(process);
  process.emitWarning = () => undefined;
  try {
    return stripTypeScriptTypes(source);
  } finally {
    process.emitWarning = emitWarning;
  }
}
