/** The URLs of a srcset, split as the HTML standard does: a comma inside a URL is part of it. */
export function srcsetUrls(srcset: string): string[] {
  const urls: string[] = [];
  const candidate = /[\t\n\f\r ,]*([^\t\n\f\r ,][^\t\n\f\r ]*)/y;
  for (let match; (match = candidate.exec(srcset)?.[1]);) {
    let end = match.length;
    while (match[end - 1] === ",") end--;
    urls.push(match.slice(0, end));
    if (end < match.length) continue;
    for (let inParentheses = false; candidate.lastIndex < srcset.length; candidate.lastIndex++) {
      const char = srcset[candidate.lastIndex];
      if (char === "," && !inParentheses) break;
      if (char === "(" || char === ")") inParentheses = char === "(";
    }
  }
  return urls;
}
