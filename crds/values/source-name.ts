import type { Source } from "./sources.ts";

/** For messages, and the key under which a plan holds the source's content. */
export function sourceName({ file, url, configMapKeyRef: ref }: Source): string {
  return file ?? url ?? `ConfigMap ${ref?.name}, key ${ref?.key},`;
}

/** For a name that stands alone. `sourceName` cannot drop the comma itself, since stored plans are keyed by it. */
export function withoutFinalComma(name: string): string {
  return name.replace(/,$/, "");
}
