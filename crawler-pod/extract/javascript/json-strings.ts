/** A shorter one is tokenized in no time, and a longer one could take many times its size once it is parsed. */
const LENGTH = { least: 32 << 10, most: 8 << 20 };
/** `var index = ` or `setIndex(`, and what ends that. */
const BEFORE = /^[^"'`{[]{0,200}(?=[{[])/;
const AFTER = /[^"'`}\]]{0,20}$/;

/** The data of a long script that is nothing but JSON, such as a search index. Parsing is far faster than tokenizing. */
export function jsonIn(script: string): unknown {
  if (script.length < LENGTH.least || script.length > LENGTH.most) return undefined;
  const before = BEFORE.exec(script)?.[0];
  const after = AFTER.exec(script.slice(-20))?.[0] ?? "";
  try {
    return before === undefined ? undefined : JSON.parse(script.slice(before.length, script.length - after.length));
  } catch {
    return undefined;
  }
}

/** Calls back with each string and the name that it stands under. The key of a string counts as a string too. */
export function forEachString(data: unknown, take: (text: string, name: string) => void): void {
  const waiting: [value: object, name: string][] = [[[data], ""]];
  const visit = (value: unknown, name: string): void => {
    if (typeof value === "string") take(value, name);
    else if (typeof value === "object" && value !== null) waiting.push([value, name]);
  };
  for (const [holder, name] of waiting) {
    if (Array.isArray(holder)) {
      for (const item of holder) visit(item, name);
      continue;
    }
    for (const key in holder) {
      const value = (holder as Record<string, unknown>)[key];
      if (typeof value === "string") take(key, "");
      visit(value, key);
    }
  }
}
