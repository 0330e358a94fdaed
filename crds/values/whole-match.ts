/** Compiles a pattern that must match the whole string, as Heritrix's do. A leading (?i) ignores letter case. */
export function wholeMatch(pattern: string): RegExp {
  const anyCase = pattern.startsWith("(?i)");
  // Compiled alone first: "a)(b" is only valid once wrapped.
  return new RegExp(`^(?:${new RegExp(pattern.slice(anyCase ? 4 : 0)).source})$`, anyCase ? "i" : "");
}
